# Settings for openapi-generator.
library: native  # On the JDK's own HttpClient.
groupId: sparewise
artifactId: sparewise-client
invokerPackage: sparewise.client
apiPackage: sparewise.client.api
modelPackage: sparewise.client.model
useJakartaEe: true
openApiNullable: false  # A null and an absent field mean the same here.
useOneOfDiscriminatorLookup: true
hideGenerationTimestamp: true
useSingleRequestParameter: true  # /fit has dozens of options.
