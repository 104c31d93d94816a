import sys
from pathlib import Path

# The modules beside the tests are shared with record.py, which runs without pytest.
sys.path.insert(0, str(Path(__file__).parent))
