"""Who runs Postgres, which refuses to run as root."""

import os
import pwd
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tandem_cli.failure import CommandError


@dataclass(frozen=True)
class Account:
    uid: int
    gid: int

    @classmethod
    def for_postgres(cls, cluster: Path | None = None) -> "Account":
        """The current user. For root, the user who owns the cluster, or else `nobody`."""
        if os.geteuid():
            return cls(os.geteuid(), os.getegid())
        if cluster and cluster.exists() and (found := cluster.stat()).st_uid:
            return cls(found.st_uid, found.st_gid)
        try:
            nobody = pwd.getpwnam("nobody")
        except KeyError:
            raise CommandError(
                "Postgres refuses to run as root, and there is no user 'nobody'. Run as an ordinary user."
            ) from None
        return cls(nobody.pw_uid, nobody.pw_gid)

    @property
    def is_current(self) -> bool:
        return self.uid == os.geteuid()

    def popen_arguments(self) -> dict[str, Any]:
        return {} if self.is_current else {"user": self.uid, "group": self.gid, "extra_groups": []}

    def can_reach(self, path: Path) -> bool:
        """Whether this account may enter the folder, or run the program."""
        if self.is_current:
            return os.access(path, os.X_OK)
        probe = ["/bin/sh", "-c", 'test -x "$0"', str(path)]
        return subprocess.run(probe, cwd="/", check=False, **self.popen_arguments()).returncode == 0

    def take(self, folder: Path) -> None:
        """Makes the folder, if need be, and gives it with its content to this account alone."""
        folder.mkdir(exist_ok=True)
        if folder.stat().st_uid != self.uid:
            if self.is_current:
                raise CommandError(
                    f"{folder} belongs to another user. Run as that user, or choose another folder."
                )
            for path in [*folder.rglob("*"), folder]:
                os.chown(path, self.uid, self.gid, follow_symlinks=False)
        folder.chmod(0o700)
