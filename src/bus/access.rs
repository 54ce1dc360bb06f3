//! Opening a device node, and explaining why that failed.

use std::{
    fs::{File, Metadata},
    io,
    os::unix::fs::{MetadataExt, OpenOptionsExt},
    path::Path,
};

use anyhow::{Result, anyhow};
use nix::{
    fcntl::OFlag,
    unistd::{Gid, Group, Uid, User},
};

pub fn open_node(path: &Path) -> Result<File> {
    let mut options = File::options();
    // A config can name anything, and opening a FIFO or a serial port would block.
    options.read(true).write(true).custom_flags((OFlag::O_NONBLOCK | OFlag::O_NOCTTY).bits());
    options.open(path).map_err(|error| {
        let shown = path.display();
        match (error.kind(), path.metadata()) {
            (io::ErrorKind::NotFound, _) if shown.to_string().contains("i2c") => anyhow!(
                "{shown} does not exist; switch I2C on (raspi-config on a Pi), run `sudo modprobe \
                 i2c-dev`, and check `bus` in the config"
            ),
            (io::ErrorKind::NotFound, _) => {
                anyhow!("{shown} does not exist; `lcd doctor` lists the devices that do")
            }
            (io::ErrorKind::PermissionDenied, Ok(node)) => {
                anyhow!(
                    "no permission to open {shown} ({}); {}",
                    describe_access(&node),
                    fix(&node)
                )
            }
            _ => anyhow!("cannot open {shown}: {error}"),
        }
    })
}

pub fn describe_access(node: &Metadata) -> String {
    format!("group {}, mode {:04o}", group_name(node), node.mode() & 0o7777)
}

fn fix(node: &Metadata) -> String {
    if node.gid() == 0 || node.mode() & 0o060 != 0o060 {
        return "run lcd as root, or add a udev rule that gives the device to group gpio or i2c \
                with mode 0660"
            .into();
    }
    let user = User::from_uid(Uid::effective()).ok().flatten();
    let user = user.map_or("$USER".into(), |user| user.name);
    format!(
        "join that group with `sudo usermod -aG {} {user}`, then log in again",
        group_name(node)
    )
}

fn group_name(node: &Metadata) -> String {
    let group = Group::from_gid(Gid::from_raw(node.gid())).ok().flatten();
    group.map_or(node.gid().to_string(), |group| group.name)
}
