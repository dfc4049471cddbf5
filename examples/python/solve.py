"""Call the solver, which must be on PATH, through JSON."""

import json
import subprocess

instance = {
    "tasks": [
        {"id": "a", "duration": 40, "prize": 70, "windows": [[0, 90]]},
        {"id": "b", "duration": 35, "prize": 20, "windows": [[20, 80]]},
    ]
}
output = subprocess.check_output(["solver", "-json", "-"], input=json.dumps(instance), text=True)
result = json.loads(output)
print(result["status"], result["objective"], [task["id"] for task in result["schedule"]])
