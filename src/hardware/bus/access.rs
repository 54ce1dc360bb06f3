//! Finding and opening a device node, and explaining why that failed.

use std::{
    fs::{self, File, Metadata},
    io,
    os::unix::fs::{MetadataExt, OpenOptionsExt},
    path::{Path, PathBuf},
};

use anyhow::{Result, anyhow};
use nix::fcntl::OFlag;

use crate::sys::accounts;

/// Returns the path of every /dev/`prefix`N, sorted by N. Symbolic links are left out, because a
/// link is only a second name for a device.
pub fn numbered_nodes(prefix: &str) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir("/dev") else { return Vec::new() };
    let mut nodes = Vec::new();
    for entry in entries.flatten() {
        let name = entry.file_name();
        let Some(digits) = name.to_str().and_then(|name| name.strip_prefix(prefix)) else {
            continue;
        };
        let Ok(number) = digits.parse::<u32>() else { continue };
        if !entry.file_type().is_ok_and(|kind| kind.is_symlink()) {
            nodes.push((number, entry.path()));
        }
    }
    nodes.sort();
    nodes.into_iter().map(|(_, path)| path).collect()
}

pub fn open_node(path: &Path) -> Result<File> {
    // The config can name any path. Without `O_NONBLOCK`, opening a FIFO or a serial port would
    // block.
    let flags = OFlag::O_NONBLOCK | OFlag::O_NOCTTY;
    let opened = File::options().read(true).write(true).custom_flags(flags.bits()).open(path);
    opened.map_err(|error| explain(path, &error))
}

pub fn describe_access(node: &Metadata) -> String {
    format!("group {}, mode {:04o}", accounts::group_name(node.gid()), node.mode() & 0o7777)
}

fn explain(path: &Path, error: &io::Error) -> anyhow::Error {
    let shown = path.display().to_string();
    match (error.kind(), path.metadata()) {
        (io::ErrorKind::NotFound, _) if shown.contains("i2c") => {
            missing_bus(path, path.with_file_name("i2c-1").exists())
        }
        (io::ErrorKind::NotFound, _) => {
            anyhow!("{shown} does not exist; `lcd doctor` lists the devices that do")
        }
        (io::ErrorKind::PermissionDenied, Ok(node)) => {
            anyhow!(
                "no permission to open {shown} ({}); {}",
                describe_access(&node),
                how_to_get_access(&node)
            )
        }
        _ => anyhow!("cannot open {shown}: {error}"),
    }
}

/// Explains why an attribute in sysfs, such as an LED's brightness, could not be written.
pub fn explain_write(path: &Path, error: &io::Error) -> anyhow::Error {
    let advice = match path.metadata() {
        _ if error.kind() != io::ErrorKind::PermissionDenied => String::new(),
        Ok(file) if file.gid() != 0 && file.mode() & 0o020 != 0 => format!("; {}", join(&file)),
        _ => "; use sudo, or install lcd's package, which lets group lcd write it".into(),
    };
    anyhow!("cannot write {}: {error}{advice}", path.display())
}

/// Explains that the I2C bus at `path` does not exist. `has_bus_1` says whether the bus of a
/// Raspberry Pi's header does, in which case I2C is already switched on.
pub fn missing_bus(path: &Path, has_bus_1: bool) -> anyhow::Error {
    let advice = if has_bus_1 {
        "bus 1 does, so try bus = 1 under [i2c]"
    } else {
        "switch I2C on (on a Pi, with `sudo raspi-config nonint do_i2c 0`, and on other boards with \
         an overlay), run `sudo modprobe i2c-dev`, and check `bus` in the config"
    };
    anyhow!("{} does not exist; {advice}", path.display())
}

fn how_to_get_access(node: &Metadata) -> String {
    if node.gid() == 0 || node.mode() & 0o060 != 0o060 {
        return "run lcd as root, or add a udev rule that gives the device to group gpio or i2c \
                with mode 0660"
            .into();
    }
    join(node)
}

fn join(node: &Metadata) -> String {
    let group = accounts::group_name(node.gid());
    let user = accounts::own_name().unwrap_or("$USER".into());
    format!("use sudo, or join that group with `sudo usermod -aG {group} {user}` and log in again")
}
