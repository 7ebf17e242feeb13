"""Where on a page tables may be."""
