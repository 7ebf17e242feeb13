"""The assemble stage: the catalogues' tables and curves become one data package."""
