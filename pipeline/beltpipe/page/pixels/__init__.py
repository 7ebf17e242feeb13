"""What only the pixels tell: loose marks, and the lettering and rules of pictures and scans."""
