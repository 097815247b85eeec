"""The planner's page: its files, and how they are sent."""
