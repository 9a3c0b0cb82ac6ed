import sys
import warnings
from importlib import import_module

warnings.simplefilter("ignore")
for section in sys.argv[1:]:
    print(f"\n## {section}\n", flush=True)
    import_module(f".{section}", __package__).main()
