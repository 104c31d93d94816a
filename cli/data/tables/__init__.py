"""The tables that go with a roster: demands, costs, wishes, and an earlier roster."""
