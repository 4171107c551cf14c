"""Writes one certified formula to an existing topic, as a generator of yours would."""

from common import parser, send

if __name__ == "__main__":
    args = parser(__doc__).parse_args()
    instance = {
        "version": 1,
        "id": "python-0",
        "variables": 3,
        "clauses": [1, -2, -3, 0, 2, 3, 0],
        "label": "SAT",
        "certificate": {"assignment": [True, False, True]},
        "planted": None,
        "provenance": {"profile": "none", "generator": "python", "seed": 0, "index": 0},
    }
    send(args, args.topic, "InstanceRecord", "python-0", [instance])
