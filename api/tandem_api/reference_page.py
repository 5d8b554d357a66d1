"""The OpenAPI schema as one HTML page that needs no script and nothing from the internet."""

import json
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

Schema = dict[str, Any]

_BOUNDS = {
    "minimum": "at least {}",
    "exclusiveMinimum": "above {}",
    "maximum": "at most {}",
    "exclusiveMaximum": "below {}",
    "maxLength": "up to {} characters",
    "maxItems": "up to {} items",
}


def reference_page(openapi: Schema) -> str:
    environment = Environment(loader=PackageLoader("tandem_api"), autoescape=True, undefined=StrictUndefined)
    environment.filters.update(kind=_kind, rules=_rules, prose=_prose, pretty=_pretty)
    operations = [
        {"method": method.upper(), "path": path, **operation}
        for path, methods in openapi["paths"].items()
        for method, operation in methods.items()
    ]
    return environment.get_template("reference.html").render(api=openapi, operations=operations)


def _kind(schema: Schema) -> Markup:
    """The type in words, with a link to each named shape."""
    if "$ref" in schema:
        return Markup('<a href="#{0}">{0}</a>').format(schema["$ref"].rpartition("/")[2])
    if "anyOf" in schema:
        return Markup(" or ").join(map(_kind, schema["anyOf"]))
    if "enum" in schema:
        return Markup(", ").join(Markup("<code>{}</code>").format(value) for value in schema["enum"])
    if "prefixItems" in schema:
        return Markup("[{}]").format(Markup(", ").join(map(_kind, schema["prefixItems"])))
    if schema.get("type") == "array":
        return Markup("list of {}").format(_kind(schema["items"]))
    if schema.get("format") == "binary":
        return Markup("file")
    return Markup.escape(schema.get("format") or schema.get("type", "any"))


def _rules(schema: Schema) -> str:
    rules = [
        words.format(f"{part[key]:,.10g}")
        for part in schema.get("anyOf", [schema])
        for key, words in _BOUNDS.items()
        if key in part
    ]
    if schema.get("default") not in (None, []):
        rules.append(f"default {json.dumps(schema['default'])}")
    return "; ".join(rules)


def _prose(text: str) -> Markup:
    """Descriptions use one piece of Markdown: backquotes around code."""
    parts = enumerate(text.split("`"))
    return Markup().join(
        Markup("<code>{}</code>").format(part) if place % 2 else part for place, part in parts
    )


def _pretty(value: Any, indent: str = "") -> str:
    """JSON in which whatever fits on a line stays on one."""
    flat, inner = json.dumps(value), indent + "  "
    if len(flat) <= 90 or not isinstance(value, dict | list):
        return flat
    if isinstance(value, list):
        rows = [_pretty(item, inner) for item in value]
    else:
        rows = [f"{json.dumps(key)}: {_pretty(item, inner)}" for key, item in value.items()]
    return f"{flat[0]}\n{inner}" + f",\n{inner}".join(rows) + f"\n{indent}{flat[-1]}"
