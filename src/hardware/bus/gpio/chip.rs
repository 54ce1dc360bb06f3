//! [`Chip`] is an open GPIO chip together with the version of the kernel's ABI that is used for it.
//! [`Line`] is one line of such a chip.

use std::{
    cell::RefCell,
    fmt, fs,
    path::{Path, PathBuf},
    rc::Rc,
};

use anyhow::{Context, Result, bail};

use super::{
    backend::{Abi, Backend, Bias, InputLine, LineInfo, Mode},
    v1::V1,
    v2::V2,
};
use crate::hardware::bus::{numbered_nodes, open_node};

pub const NO_CHIPS: &str = "there is no /dev/gpiochip here; to try lcd without one, add --sim";

/// An open GPIO chip.
pub struct Chip {
    pub path: PathBuf,
    pub name: String,
    pub label: String,
    pub line_count: u32,
    pub abi: Abi,
    /// The directory in which sysfs lists the chips.
    pub(super) sysfs: &'static Path,
    pub(super) backend: Box<dyn Backend>,
}

impl Chip {
    /// Opens the chip with the `wanted` ABI. If that is `None`, it uses the newest ABI that the
    /// kernel supports.
    pub fn open(path: &Path, wanted: Option<Abi>) -> Result<Self> {
        let node = open_node(path)?;
        let path = fs::canonicalize(path)?;
        // The call that describes a chip is the same in both ABIs.
        let Ok(info) = gpiocdev_uapi::v2::get_chip_info(&node) else {
            bail!("{} is not a GPIO chip; `lcd doctor` lists the chips", path.display());
        };

        // Probe for the ABI by asking for line info. A line request would not do, because it fails
        // in the same way whether the ABI is missing or the request is invalid.
        let mut abi = Abi::V2;
        let mut backend: Box<dyn Backend> = Box::new(V2(node));
        if wanted == Some(Abi::V1) || (wanted.is_none() && backend.line_info(0).is_err()) {
            abi = Abi::V1;
            backend = Box::new(V1(RefCell::new(gpio_cdev::Chip::new(&path)?)));
        }
        if backend.line_info(0).is_err() {
            let shown = path.display();
            if wanted.is_some() {
                bail!("{shown} does not support GPIO ABI {abi}; take `abi` out of the config");
            }
            bail!("{shown} supports neither GPIO ABI v1 nor v2");
        }
        Ok(Self {
            path,
            name: String::from(&info.name),
            label: String::from(&info.label),
            line_count: info.num_lines,
            abi,
            sysfs: Path::new("/sys/bus/gpio/devices"),
            backend,
        })
    }

    /// The name of the device that provides this chip, such as `4804c000.gpio`, if sysfs has it.
    pub fn parent(&self) -> Option<String> {
        let directory = self.sysfs.join(&self.name).canonicalize().ok()?;
        Some(directory.parent()?.file_name()?.to_str()?.into())
    }
}

impl fmt::Display for Chip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { path, label, line_count, abi, .. } = self;
        write!(f, "{} [{label}], {line_count} lines, ABI {abi}", path.display())
    }
}

/// Every /dev/gpiochipN, in order of N.
pub fn chip_paths() -> Vec<PathBuf> {
    numbered_nodes("gpiochip")
}

/// One line of a chip.
#[derive(Clone)]
pub struct Line {
    pub chip: Rc<Chip>,
    pub offset: u32,
}

impl Line {
    pub fn info(&self) -> Result<LineInfo> {
        self.chip
            .backend
            .line_info(self.offset)
            .with_context(|| format!("cannot get the line info of {self}"))
    }

    /// Requests the line as an input, with its edges if it has an interrupt.
    pub fn listen(&self, bias: Option<Bias>, consumer: &str) -> Result<InputLine> {
        let backend = &self.chip.backend;
        // The error for a missing interrupt differs between the ABIs, so any error leads to polling.
        if let Ok(edges) = backend.watch(self.offset, bias, consumer) {
            return Ok(InputLine::Watched(edges));
        }
        let request = backend.request(&[self.offset], Mode::Input(bias), consumer);
        request
            .map(InputLine::Polled)
            .with_context(|| format!("cannot read {self}; use another line"))
    }

    pub fn is_on_chip_of(&self, other: &Self) -> bool {
        self.chip.path == other.chip.path
    }
}

impl PartialEq for Line {
    fn eq(&self, other: &Self) -> bool {
        self.is_on_chip_of(other) && self.offset == other.offset
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} line {}", self.chip.name, self.offset)?;
        match self.chip.backend.line_info(self.offset) {
            Ok(info) if !info.name.is_empty() => write!(f, " ({})", info.name),
            _ => Ok(()),
        }
    }
}
