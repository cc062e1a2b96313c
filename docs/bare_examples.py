"""For the API reference: a docstring's example is shown as code even without the heading "Examples:"."""

import re
import textwrap

import griffe

BARE_EXAMPLE = re.compile(r"^>>> .*(\n.+)*", re.MULTILINE)


class BareExamples(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: object) -> None:
        if obj.docstring:
            obj.docstring.value = BARE_EXAMPLE.sub(
                lambda example: "Examples:\n" + textwrap.indent(example[0], "    "), obj.docstring.value
            )
