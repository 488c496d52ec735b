# Hides the package of this name, whose import builds a grammar and is most of Jupyter's start-up.
# jsonschema uses it, where it is there, only to check the format "iri", which no notebook has.
raise ImportError("hidden by tools/python.ts")
