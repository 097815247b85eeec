# Settings for openapi-python-client.
project_name_override: sparewise-client
package_name_override: sparewise_client
literal_enums: true
