"""The examples that ask a question, which is all but the result of /fit that becomes a site."""

from sparewise.service.examples import FOLDER

EXAMPLE_QUESTIONS = sorted(path for path in FOLDER.glob("*.json") if "from-fit" not in path.name)
