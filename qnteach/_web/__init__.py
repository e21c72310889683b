"""The Python half of the web book, which runs in the reader's browser and when the site is built.

`bridge` answers the page. It has `session` run the cells, `statements` say how little of a chapter
is enough for that, `outputs` write the results as HTML, and `live` stand between a widget and the
page's inputs. `browser` fits all this to Pyodide. docs/web-book.md has the design.
"""
