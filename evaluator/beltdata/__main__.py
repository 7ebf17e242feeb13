from beltdata.cli import main

raise SystemExit(main())
