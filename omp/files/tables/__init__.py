"""Tables as people save them: delimited text or Excel, with any way of writing numbers."""
