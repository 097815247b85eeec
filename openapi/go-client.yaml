# Settings for openapi-generator.
packageName: sparewise
useOneOfDiscriminatorLookup: true
disallowAdditionalPropertiesIfNotPresent: false  # Later releases add fields to results.
