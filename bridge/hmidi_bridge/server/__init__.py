"""The local web server: the routes, and the page. docs/server.md describes them."""
