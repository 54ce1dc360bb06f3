//! Resolves the GPIO chips and lines that a config names to the actual chips and lines of this
//! machine.

use std::{
    collections::HashMap,
    fmt,
    path::{Path, PathBuf},
    rc::Rc,
};

use anyhow::{Result, anyhow, bail};

use super::{
    Abi, Chip, Line, NO_CHIPS, chip_paths,
    soc::{self, PinName},
};

/// A chip as a config names it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ChipSpec {
    Path(PathBuf),
    Label(String),
}

impl ChipSpec {
    /// Parses a path (`/dev/gpiochip0`), a device name (`gpiochip0`) or a number (`0`). Any other
    /// text is taken to be a chip's label.
    pub fn parse(text: &str) -> Self {
        let lower = text.to_lowercase();
        let digits = lower.trim_start_matches("/dev/").trim_start_matches("gpiochip");
        match digits.parse::<u32>() {
            Ok(number) => Self::Path(format!("/dev/gpiochip{number}").into()),
            Err(_) if text.starts_with('/') => Self::Path(text.into()),
            Err(_) => Self::Label(text.into()),
        }
    }
}

impl fmt::Display for ChipSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path) => path.strip_prefix("/dev").unwrap_or(path).display().fmt(f),
            Self::Label(label) => label.fmt(f),
        }
    }
}

/// A line as a config names it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LineSpec {
    /// A line given by its offset on a chip. If no chip is given, the chip of a Raspberry Pi's
    /// header is used, or else the machine's only chip.
    Offset(Option<ChipSpec>, u32),
    /// A line given by its name, in upper case. The given chip, if any, is searched first, and then
    /// all the others.
    Name(Option<ChipSpec>, String),
}

impl fmt::Display for LineSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Offset(Some(chip), offset) => write!(f, "{chip} line {offset}"),
            Self::Offset(None, offset) => write!(f, "line {offset}"),
            Self::Name(_, name) => write!(f, "line {name}"),
        }
    }
}

/// The result of a search for a line: the line, or the reason why none matches. A failure to access
/// a device is not a mismatch, and is reported by an outer `Result` instead.
pub type Lookup = Result<Line, Mismatch>;

/// Why a [`LineSpec`] does not identify one line.
#[derive(Debug)]
pub struct Mismatch {
    pub reason: String,
    /// Whether the line could be on a chip whose driver has not been loaded yet.
    pub may_appear: bool,
}

impl Mismatch {
    fn wrong(reason: String) -> Self {
        Self { reason, may_appear: false }
    }
}

/// Finds lines, opening each chip once.
#[derive(Default)]
pub struct Resolver {
    abi: Option<Abi>,
    opened: HashMap<PathBuf, Rc<Chip>>,
    /// Every chip that could be opened, or `None` until /dev has been scanned.
    all: Option<Vec<Rc<Chip>>>,
    /// Why `all` may be incomplete: the error from the first chip that failed to open, or a message
    /// that there are no chips. It is reported if a search then finds nothing.
    failure: Option<String>,
    line_names: HashMap<PathBuf, Vec<String>>,
}

impl Resolver {
    pub fn new(abi: Option<Abi>) -> Self {
        Self { abi, ..Self::default() }
    }

    pub fn line(&mut self, spec: &LineSpec) -> Result<Lookup> {
        match spec {
            LineSpec::Offset(Some(chip), offset) => Ok(line_at(&self.chip(chip)?, *offset)),
            LineSpec::Offset(None, offset) => self.line_of_default_chip(*offset),
            LineSpec::Name(preferred, name) => self.line_named(preferred.as_ref(), name),
        }
    }

    fn line_of_default_chip(&mut self, offset: u32) -> Result<Lookup> {
        // Try gpiochip0 first. On most Raspberry Pis it is the header's chip, and finding it there
        // avoids listing /dev, which is slow on a Pi Zero.
        if self.all.is_none() {
            match self.open(Path::new("/dev/gpiochip0")) {
                Ok(first) if soc::is_pi_header(&first) => return Ok(line_at(&first, offset)),
                _ => {}
            }
        }
        let chips = self.all_chips();
        if let Some(header) = chips.iter().find(|chip| soc::is_pi_header(chip)) {
            return Ok(line_at(header, offset));
        }
        self.ensure_all_opened()?;
        if let [only] = &chips[..] {
            return Ok(line_at(only, offset));
        }
        let listed: Vec<_> =
            chips.iter().map(|chip| format!("{} [{}]", chip.name, chip.label)).collect();
        Ok(Err(Mismatch::wrong(format!("set `chip` under [gpio] to one of {}", listed.join(", ")))))
    }

    fn line_named(&mut self, preferred: Option<&ChipSpec>, name: &str) -> Result<Lookup> {
        let mut found = Vec::new();
        if let Some(spec) = preferred {
            let chip = self.chip(spec)?;
            found = self.lines_named(&chip, name)?;
        }
        if found.is_empty() {
            for chip in self.all_chips() {
                found.extend(self.lines_named(&chip, name)?);
            }
        }
        if found.iter().any(|line| soc::is_pi_header(&line.chip)) {
            found.retain(|line| soc::is_pi_header(&line.chip));
        }
        match &found[..] {
            [] => self.line_by_convention(name),
            [line] => Ok(Ok(line.clone())),
            several => {
                let mut choices = Vec::new();
                for line in several {
                    choices.push(format!("\"{}:{}\"", line.chip.name, line.offset));
                }
                let choices = choices.join(" or ");
                Ok(Err(Mismatch::wrong(format!(
                    "several lines are named \"{name}\"; write {choices}"
                ))))
            }
        }
    }

    /// Resolves a name that the kernel has not given to any line, by reading it as a board's own
    /// pin name, such as `PIN22` or `PA12`.
    fn line_by_convention(&mut self, name: &str) -> Result<Lookup> {
        let chips = self.all_chips();
        let pin = PinName::parse(name);
        let reason = match pin.map(|pin| pin.locate(&chips)) {
            Some(Ok((chip, offset))) => return Ok(line_at(chip, offset)),
            Some(Err(reason)) => reason,
            None => "`gpioinfo` lists the names".into(),
        };
        self.ensure_all_opened()?;
        let may_appear = match pin {
            Some(PinName::PiHeader(number)) => soc::line_of_header_pin(number).is_ok(),
            _ => true,
        };
        let reason = format!("no chip has a line named \"{name}\"; {reason}");
        Ok(Err(Mismatch { reason, may_appear }))
    }

    fn lines_named(&mut self, chip: &Rc<Chip>, name: &str) -> Result<Vec<Line>> {
        if !self.line_names.contains_key(&chip.path) {
            let mut names = Vec::new();
            for offset in 0..chip.line_count {
                names.push(Line { chip: Rc::clone(chip), offset }.info()?.name);
            }
            self.line_names.insert(chip.path.clone(), names);
        }
        let mut lines = Vec::new();
        for (offset, kernel_name) in (0..).zip(&self.line_names[&chip.path]) {
            if soc::is_named(kernel_name, name) {
                lines.push(Line { chip: Rc::clone(chip), offset });
            }
        }
        Ok(lines)
    }

    fn chip(&mut self, spec: &ChipSpec) -> Result<Rc<Chip>> {
        let label = match spec {
            ChipSpec::Path(path) => return self.open(path),
            ChipSpec::Label(label) => label,
        };
        let chips = self.all_chips();
        let labelled: Vec<_> =
            chips.iter().filter(|chip| chip.label.eq_ignore_ascii_case(label)).collect();
        match labelled[..] {
            [chip] => Ok(Rc::clone(chip)),
            [] => {
                self.ensure_all_opened()?;
                let known: Vec<_> = chips.iter().map(|chip| chip.label.as_str()).collect();
                bail!("no GPIO chip is labelled \"{label}\"; use one of: {}", known.join(", "))
            }
            [first, second, ..] => bail!(
                "{} and {} are both labelled \"{label}\"; name one of them instead",
                first.name,
                second.name
            ),
        }
    }

    fn all_chips(&mut self) -> Vec<Rc<Chip>> {
        if let Some(chips) = &self.all {
            return chips.clone();
        }
        let mut chips = Vec::new();
        for path in chip_paths() {
            match self.open(&path) {
                Ok(chip) => chips.push(chip),
                Err(error) if self.failure.is_none() => self.failure = Some(format!("{error:#}")),
                Err(_) => {}
            }
        }
        if chips.is_empty() && self.failure.is_none() {
            self.failure = Some(NO_CHIPS.into());
        }
        self.all = Some(chips.clone());
        chips
    }

    /// Fails if a chip could not be opened, or if there are no chips. This is called after a search
    /// has found nothing, because the wanted chip or line may be the one that could not be opened.
    fn ensure_all_opened(&self) -> Result<()> {
        match &self.failure {
            Some(failure) => Err(anyhow!("{failure}")),
            None => Ok(()),
        }
    }

    fn open(&mut self, path: &Path) -> Result<Rc<Chip>> {
        if !self.opened.contains_key(path) {
            self.opened.insert(path.into(), Rc::new(Chip::open(path, self.abi)?));
        }
        Ok(Rc::clone(&self.opened[path]))
    }
}

fn line_at(chip: &Rc<Chip>, offset: u32) -> Lookup {
    if offset >= chip.line_count {
        let last = chip.line_count.saturating_sub(1);
        return Err(Mismatch::wrong(format!(
            "{} has no line {offset}; it has 0 to {last}",
            chip.name
        )));
    }
    Ok(Line { chip: Rc::clone(chip), offset })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hardware::bus::gpio::test_chip::FakeChip;

    /// Looks up `typed`, an offset or a line name, among `chips`. Returns the line as
    /// `LABEL:OFFSET`, or the reason why it was not found.
    fn find(chips: &[FakeChip], typed: &str) -> String {
        let all = chips.iter().enumerate().map(|(number, chip)| chip.open(number)).collect();
        let spec = match typed.parse() {
            Ok(offset) => LineSpec::Offset(None, offset),
            Err(_) => LineSpec::Name(None, typed.into()),
        };
        match (Resolver { all: Some(all), ..Resolver::default() }).line(&spec).unwrap() {
            Ok(line) => format!("{}:{}", line.chip.label, line.offset),
            Err(mismatch) => mismatch.reason,
        }
    }

    #[test]
    fn on_a_pi_every_form_finds_the_header_whatever_its_number() {
        let pi_5 = [FakeChip::new("gpio-brcmstb@107d508500", 32), FakeChip::new("pinctrl-rp1", 54)];
        for typed in ["25", "GPIO25", "PIN22"] {
            assert_eq!(find(&pi_5, typed), "pinctrl-rp1:25");
        }
        assert!(find(&pi_5, "PIN6").contains("is ground"));
        assert!(find(&pi_5, "PIN17").contains("is power"));
        assert!(find(&pi_5, "PIN0").contains("1 to 40"));
    }

    #[test]
    fn elsewhere_an_offset_needs_there_to_be_one_chip() {
        let chips = [FakeChip::new("one", 32), FakeChip::new("two", 32)];
        assert_eq!(find(&chips[..1], "25"), "one:25");
        assert!(find(&chips, "25").ends_with("gpiochip0 [one], gpiochip1 [two]"));
        assert!(find(&chips, "PIN22").contains("a pin of a Raspberry Pi"));
        assert!(find(&chips, "PIN22").contains("`gpioinfo`"));
    }

    #[test]
    fn each_board_has_its_own_names() {
        let named = vec![(13, "P8_11 [gpmc_ad13]"), (2, "P8_5 [gpmc_ad2]")];
        let chips = [
            FakeChip::new("1f02c00.pinctrl", 32),
            FakeChip::new("1c20800.pinctrl", 224),
            FakeChip::new("gpio1", 32),
            FakeChip { names: named, ..FakeChip::new("gpio-32-63", 32) },
        ];
        for (typed, place) in [
            ("PA12", "1c20800.pinctrl:12"),
            ("PC7", "1c20800.pinctrl:71"),
            ("PL2", "1f02c00.pinctrl:2"),
            ("GPIO1_C7", "gpio1:23"),
            ("GPIO1_13", "gpio-32-63:13"),
            ("P8_11", "gpio-32-63:13"),
            ("P8.05", "gpio-32-63:2"),
        ] {
            assert_eq!(find(&chips, typed), place);
        }
        assert!(find(&chips, "PA32").contains("no chip has a line named"));
    }

    #[test]
    fn a_name_that_the_kernel_has_wins() {
        let chip = FakeChip { names: vec![(3, "GPIO25")], ..FakeChip::new("pinctrl-bcm2835", 54) };
        assert_eq!(find(&[chip], "GPIO25"), "pinctrl-bcm2835:3");
    }

    #[test]
    fn a_beaglebone_bank_is_found_by_its_parent_and_not_by_its_label() {
        let directory = tempfile::tempdir().unwrap();
        let sysfs: &Path = Box::leak(directory.path().into());
        // Bank 0 is probed last, so every label is one bank off.
        let probed =
            [("4804c000", "gpio-0-31"), ("481ac000", "gpio-32-63"), ("44e07000", "gpio-96-127")];
        let mut chips = Vec::new();
        for (number, (address, label)) in probed.into_iter().enumerate() {
            let device = sysfs.join(format!("{address}.gpio/gpiochip{number}"));
            std::fs::create_dir_all(&device).unwrap();
            std::os::unix::fs::symlink(device, sysfs.join(format!("gpiochip{number}"))).unwrap();
            chips.push(FakeChip { sysfs: Some(sysfs), ..FakeChip::new(label, 32) });
        }
        assert_eq!(find(&chips, "GPIO1_13"), "gpio-0-31:13");
        assert_eq!(find(&chips, "GPIO0_7"), "gpio-96-127:7");
        assert!(find(&chips, "GPIO3_1").contains("no chip here has it"), "that label is bank 0's");
        assert!(!soc::is_found_by_label("GPIO1_13", &Line { chip: chips[0].open(0), offset: 13 }));
    }
}
