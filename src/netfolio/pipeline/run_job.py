"""What every rule runs: ``python -P run_job.py JOB``.

netfolio is loaded from beside this file, so that a conda environment needs only the libraries, and jobs
run the very code that planned them. With ``--serve SOCKET`` it is the process that forks for them.
"""

import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

if __name__ == "__main__":
    spec = spec_from_file_location("netfolio", Path(__file__).parents[1] / "__init__.py")
    assert spec and spec.loader
    sys.modules["netfolio"] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules["netfolio"])
    from netfolio.pipeline.forking import hand_over

    status = None if sys.argv[1] == "--serve" else hand_over(sys.argv[1])
    if status is not None:
        sys.exit(status)
    from netfolio.pipeline.worker import main

    main()
