//! A chip, with the ABI that it answers, and a line on it.

use std::{
    fmt, fs,
    path::{Path, PathBuf},
    rc::Rc,
};

use anyhow::{Context, Result, anyhow, bail};

use super::{Abi, Backend, LineInfo, v1, v2};
use crate::bus::open_node;

pub const NO_CHIPS: &str = "there is no /dev/gpiochip here; to try lcd without one, add --sim";

pub struct Chip {
    pub path: PathBuf,
    pub name: String,
    pub label: String,
    pub line_count: u32,
    pub abi: Abi,
    pub(super) backend: Box<dyn Backend>,
}

impl Chip {
    /// Opens the chip with the `wanted` ABI, or else with the newest that it answers.
    pub fn open(path: &Path, wanted: Option<Abi>) -> Result<Self> {
        open_node(path)?;
        let path = fs::canonicalize(path)?;
        // The call that describes a chip is the same in both ABIs.
        let chip = gpio_cdev::Chip::new(&path).map_err(|_| {
            anyhow!("{} is not a GPIO chip; `lcd doctor` lists the chips", path.display())
        })?;
        let (name, label, line_count) = (chip.name().into(), chip.label().into(), chip.num_lines());

        // A missing ABI fails a request just as a bad request fails, so probe with line info.
        let answers = |backend: &dyn Backend| backend.line_info(0).is_ok();
        let old = v1::Chip::new(chip);
        let new = v2::Chip::open(&path).ok().filter(|new| wanted != Some(Abi::V1) && answers(new));
        let (abi, backend): (Abi, Box<dyn Backend>) = match (new, wanted) {
            (Some(new), _) => (Abi::V2, Box::new(new)),
            (None, None | Some(Abi::V1)) if answers(&old) => (Abi::V1, Box::new(old)),
            (None, Some(abi)) => bail!(
                "{} does not answer GPIO ABI {abi}; take `abi` out of the config",
                path.display()
            ),
            (None, None) => bail!("{} answers neither GPIO ABI", path.display()),
        };
        Ok(Self { path, name, label, line_count, abi, backend })
    }
}

impl fmt::Display for Chip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { path, label, line_count, abi, .. } = self;
        write!(f, "{} [{label}], {line_count} lines, ABI {abi}", path.display())
    }
}

/// Every /dev/gpiochipN, in order of N. Links are left out, as they repeat a chip.
pub fn chip_paths() -> Vec<PathBuf> {
    let mut numbered: Vec<(u32, PathBuf)> = fs::read_dir("/dev")
        .into_iter()
        .flatten()
        .flatten()
        .filter(|entry| !entry.path().is_symlink())
        .filter_map(|entry| {
            let number = entry.file_name().to_str()?.strip_prefix("gpiochip")?.parse().ok()?;
            Some((number, entry.path()))
        })
        .collect();
    numbered.sort();
    numbered.into_iter().map(|(_, path)| path).collect()
}

#[derive(Clone)]
pub struct Line {
    pub chip: Rc<Chip>,
    pub offset: u32,
}

impl Line {
    pub fn info(&self) -> Result<LineInfo> {
        self.chip.backend.line_info(self.offset).with_context(|| format!("cannot look at {self}"))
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
