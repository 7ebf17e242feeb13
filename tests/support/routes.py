"""The workbench's routes with no socket and no browser, as one tab asks them."""

import json
from dataclasses import dataclass, field

from beltpipe.paths import Workspace
from beltpipe.review.bench import Bench
from beltpipe.review.builder import Builder
from beltpipe.review.editor import Editor
from beltpipe.review.server import make_application


def started(root):
    """A workbench that has just been started, and has not built."""
    workspace = Workspace(root)
    (root / "build").mkdir(exist_ok=True)
    return make_application(
        Bench(workspace, Builder(workspace), Editor(workspace), ""), "token"
    ).test_client()


@dataclass
class Tab:
    """Like the page, it acts on the files as it last saw them."""

    server: object
    name: str = "QA"
    edition: str = "fictional/2030"
    seen: dict = field(default_factory=dict)

    def get(self, path, **query):
        query = {
            name: json.dumps(value) if isinstance(value, dict) else value for name, value in query.items()
        }
        response = self.server.get(f"/token/api/editions/{self.edition}/{path}", query_string=query)
        assert response.status_code == 200, response.text
        self.seen = response.json["seen"]
        return response.json

    def post(self, path, **body):
        """The answer has `said` or `error`."""
        path = path if path in ("undo", "redo") else f"editions/{self.edition}/{path}"
        body = {"seen": self.seen, "by": self.name} | body
        response = self.server.post(f"/token/api/{path}", json=body, headers={"X-Client": self.name})
        assert response.status_code in (200, 400, 409), response.text
        return response.json

    def does(self, path, **body):
        """Looks, acts, and returns what it was told: the summary, or the reason for a refusal."""
        self.get(path, **({"spot": body["spot"]} if path == "cell" else {}))
        answer = self.post(path, **body)
        return answer.get("said") or answer["error"]
