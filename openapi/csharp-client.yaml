# Settings for openapi-generator.
packageName: Sparewise
