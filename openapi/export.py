"""Prints the specification of the app. `make openapi` saves it as openapi.json."""

import json

from sparewise.service.app import create_app
from sparewise.service.settings import Settings

print(json.dumps(create_app(Settings(), None).openapi(), indent=2))
