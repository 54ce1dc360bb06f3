//! Collects every GPIO line that a config names, for the panel, the backlight, a button or a
//! knob. The lines are only listed here, and are looked up on the GPIO chips later.

use super::{document::Document, mistakes::Mistakes};
use crate::{
    hardware::bus::gpio::{Abi, ChipSpec, LineSpec},
    text::parse_integer,
};

/// A handle to a line in [`NamedLines`]. It identifies the line before the line has been looked up
/// on a GPIO chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineId(usize);

impl LineId {
    /// Returns the line's index in [`NamedLines::lines`].
    pub fn index(self) -> usize {
        self.0
    }
}

/// A GPIO line, with the key and the line number at which the config names it.
#[derive(Debug)]
pub struct NamedLine {
    pub key: String,
    /// Whether it belongs to a button or a knob, and so is not needed for drawing.
    pub is_button: bool,
    pub line_in_file: usize,
    pub spec: LineSpec,
}

/// All the GPIO lines that the config names, and the settings for looking them up.
#[derive(Debug, Default)]
pub struct NamedLines {
    pub abi: Option<Abi>,
    /// The default chip, for lines that do not name their own.
    pub chip: Option<ChipSpec>,
    pub lines: Vec<NamedLine>,
}

impl NamedLines {
    pub(super) fn read(
        &mut self,
        document: &mut Document<'_>,
        section: &str,
        key: &str,
    ) -> Option<LineId> {
        let line_in_file = document.entry(section, key)?.line;
        let spec = document.value(section, key, |text| self.spec(text))?;
        Some(self.add(NamedLine {
            key: key.into(),
            is_button: section == "buttons",
            line_in_file,
            spec,
        }))
    }

    pub(super) fn add(&mut self, line: NamedLine) -> LineId {
        self.lines.push(line);
        LineId(self.lines.len() - 1)
    }

    pub(super) fn spec(&self, text: &str) -> Result<LineSpec, &'static str> {
        if let Some((chip, offset)) = text.rsplit_once(':') {
            if let Some(offset) = parse_integer(offset) {
                return Ok(LineSpec::Offset(Some(ChipSpec::parse(chip.trim())), offset));
            }
        }
        if let Some(offset) = parse_integer(text) {
            return Ok(LineSpec::Offset(self.chip.clone(), offset));
        }
        let is_other_number = text.parse().is_ok_and(f64::is_finite);
        if text.is_empty() || is_other_number || text.contains(['\n', '{']) {
            return Err(
                "give an offset (25), a name (\"GPIO25\", \"PIN22\", \"PA12\") or \"CHIP:OFFSET\"",
            );
        }
        let name = text.to_uppercase();
        if is_wiringpi_number(&name) {
            return Err(
                "wiringPi has numbers of its own; give the header pin on a Raspberry Pi, which \
                 `gpio readall` shows under Physical, as in \"PIN26\" for wPi 11. On another \
                 board, find the line with `gpioinfo`, and give its name or \"CHIP:OFFSET\"",
            );
        }
        Ok(LineSpec::Name(self.chip.clone(), name))
    }

    pub(super) fn check_duplicates(&self, mistakes: &mut Mistakes) {
        let specs: Vec<_> = self.lines.iter().map(|line| Some(&line.spec)).collect();
        self.report_shared(&specs, mistakes);
    }

    /// Records a mistake for each GPIO line that is the same as an earlier one. `places[i]` is the
    /// value by which `self.lines[i]` is compared, or `None` to skip that line.
    pub fn report_shared<T: PartialEq>(&self, places: &[Option<T>], mistakes: &mut Mistakes) {
        for (index, line) in self.lines.iter().enumerate() {
            if places[index].is_none() {
                continue;
            }
            if let Some(earlier) = places[..index].iter().position(|place| *place == places[index])
            {
                let other = &self.lines[earlier];
                mistakes.add(
                    line.line_in_file.max(other.line_in_file),
                    format!(
                        "{} and {} are both on {}; give each its own",
                        other.key, line.key, line.spec
                    ),
                );
            }
        }
    }
}

/// Whether `name` is a number with one of wiringPi's prefixes. `gpio readall` writes `GPIO. 6`.
fn is_wiringpi_number(name: &str) -> bool {
    let number = ["WPI", "WIRINGPI", "GPIO."].iter().find_map(|prefix| name.strip_prefix(prefix));
    number.is_some_and(|number| parse_integer(number.trim_matches([' ', '_', '-', '.'])).is_some())
}
