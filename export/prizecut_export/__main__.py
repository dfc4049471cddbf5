"""The command line: `python -m prizecut_export train | fit | distribute`."""

import argparse
import shlex
import shutil
import sys
from pathlib import Path


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m prizecut_export")
    commands = parser.add_subparsers(dest="command", required=True)

    train = commands.add_parser("train", help="train, test and export a model from samples")
    train.add_argument("config", type=Path, help="a YAML file such as configs/training/n15.yaml")
    train.add_argument("--device", help="cpu, cuda, mps, ...")

    fit = commands.add_parser("fit", help="make a model from a folder of instances")
    fit.add_argument("folder", type=Path)
    fit.add_argument("model", type=Path, help="the ONNX file to write")
    fit.add_argument("--start", type=Path, help="an ONNX model to start from (default general)")
    fit.add_argument("--paper", action="store_true", help="learn the steps of Algorithm 3")
    fit.add_argument("--flags", default="", help="for reading the files: --flags='-rules a.yaml'")
    fit.add_argument("--minutes", type=float, default=10)
    fit.add_argument("--device", default="cpu")

    spread = commands.add_parser("distribute", help="run collect or experiment on Dask")
    spread.add_argument("--workers", type=int, default=2)
    spread.add_argument("--parts", type=int, default=64)
    where = spread.add_mutually_exclusive_group()
    where.add_argument("--scheduler", help="the address of a running Dask scheduler")
    where.add_argument("--slurm", type=Path, help="a YAML file of SLURMCluster's arguments")
    spread.add_argument("arguments", nargs=argparse.REMAINDER, help="collect ... or experiment ...")

    for command in (fit, spread):
        command.add_argument("--solver", default="bin/solver", help="the solver's binary")
    return parser


def _find(binary: str) -> str:
    if found := shutil.which(binary):
        return str(Path(found).absolute())
    raise ValueError(f"no solver at {binary}: run `make build`, or give --solver")


def _run(args: argparse.Namespace) -> None:
    # Imported on need: Dask's workers import this module, and have no use for PyTorch.
    if args.command == "distribute":
        from .cluster import connect, distribute

        if args.arguments[:1] not in (["collect"], ["experiment"]):
            raise ValueError("distribute runs `collect ...` or `experiment ...`")
        with connect(args.workers, args.scheduler, args.slurm) as client:
            distribute(client, _find(args.solver), args.arguments, args.parts)
        return

    from . import settings
    from .card import make_model
    from .fit import fit
    from .trial import verdict

    if args.command == "train":
        loaded = settings.load(args.config, device=args.device)
        name = args.config.with_suffix("").as_posix().removeprefix("configs/training/")
        card = make_model(loaded, f"make train MODEL={name}")
    else:
        training = {"start": args.start, "minutes": args.minutes, "device": args.device}
        card = fit(
            args.folder,
            args.model,
            _find(args.solver),
            args.paper,
            shlex.split(args.flags),
            **training,
        )
    print("test:", card["test"])
    if "trial" in card:
        print(verdict(card["trial"], args.model))


def main() -> None:
    args = _parser().parse_args()
    try:
        _run(args)
    except (OSError, RuntimeError, ValueError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        print("stopped; the same command goes on from here", file=sys.stderr)
        sys.exit(130)


if __name__ == "__main__":
    main()
