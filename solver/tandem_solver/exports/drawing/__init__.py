"""The one drawing that the page, the report and the SVG export share."""
