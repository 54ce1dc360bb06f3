//! Resolves the GPIO lines that a config names to lines of the kernel's GPIO chips.

use std::path::Path;

use anyhow::Result;

use crate::{
    config::{Config, LineId, Mistakes, NamedLines},
    hardware::bus::{
        gpio::{Line, Mismatch, Resolver, soc},
        i2c::Target,
    },
    sys::failure::MissingLine,
};

/// The lines that carry I2C bus 1 on a Raspberry Pi's header.
const PI_BUS_LINES: [(u32, &str); 2] = [(2, "SDA"), (3, "SCL")];

/// The kernel's GPIO line for each [`LineId`] of a config.
pub struct FoundLines(Vec<Line>);

impl FoundLines {
    /// Looks up the lines of the panel and its backlight, without requesting any of them.
    pub fn of(config: &Config) -> Result<Self> {
        Self::find(config, false)
    }

    /// Like [`Self::of`], but also looks up the buttons' lines, which are not needed for drawing.
    pub fn with_buttons(config: &Config) -> Result<Self> {
        Self::find(config, true)
    }

    fn find(config: &Config, needs_buttons: bool) -> Result<Self> {
        let mut mistakes = Mistakes::about(config.path.as_deref());
        let Search { lines, missing } = look_up(&config.lines, needs_buttons, &mut mistakes)?;
        check_bus_lines(config, &lines, &mut mistakes);
        if mistakes.count() > missing {
            return Err(mistakes.into_refusal().into());
        }
        if missing > 0 {
            return Err(MissingLine(mistakes.into_refusal()).into());
        }
        // The buttons' lines come last, so leaving them out does not change any other line's index.
        Ok(Self(lines.into_iter().flatten().collect()))
    }

    /// The lines in the order of [`NamedLines::lines`].
    pub fn all(&self) -> &[Line] {
        &self.0
    }

    pub fn get(&self, id: LineId) -> Line {
        self.0[id.index()].clone()
    }
}

/// Adds to `mistakes` the config errors that can only be found by querying the GPIO chips, such as
/// a line that does not exist. If a chip cannot be queried, the check ends silently.
pub fn check_lines(named: &NamedLines, mistakes: &mut Mistakes) {
    let _ = look_up(named, true, mistakes);
}

/// Adds a mistake for each button or knob on a line of the panel's own I2C bus. A request for that
/// line would take it away from the bus.
fn check_bus_lines(config: &Config, lines: &[Option<Line>], mistakes: &mut Mistakes) {
    let Some(i2c) = config.i2c() else { return };
    for (named, line) in config.lines.lines.iter().zip(lines) {
        let Some(line) = line else { continue };
        let Some((_, signal)) = PI_BUS_LINES.iter().find(|(offset, _)| *offset == line.offset)
        else {
            continue;
        };
        let bus = i2c.target.bus.canonicalize().unwrap_or(i2c.target.bus.clone());
        if named.is_button && soc::is_pi_header(&line.chip) && bus == Path::new(Target::USUAL_BUS) {
            let advice = format!("{line} is {signal} of the panel's I2C bus; use another line");
            mistakes.add(named.line_in_file, format!("{}: {advice}", named.key));
        }
    }
}

struct Search {
    /// The line for each entry of [`NamedLines::lines`], if it was looked for and found.
    lines: Vec<Option<Line>>,
    /// How many of the lines that were not found could be on a chip whose driver is not loaded yet.
    missing: usize,
}

/// Returns an error only if a device fails. A line that cannot be found is added to `mistakes`.
fn look_up(named: &NamedLines, needs_buttons: bool, mistakes: &mut Mistakes) -> Result<Search> {
    let mut missing = 0;
    let mut resolver = Resolver::new(named.abi);
    let mut lines = Vec::new();
    for line in &named.lines {
        if line.is_button && !needs_buttons {
            lines.push(None);
            continue;
        }
        match resolver.line(&line.spec)? {
            Ok(found) => lines.push(Some(found)),
            Err(Mismatch { reason, may_appear }) => {
                mistakes.add(line.line_in_file, format!("{}: {reason}", line.key));
                missing += usize::from(may_appear);
                lines.push(None);
            }
        }
    }
    named.report_shared(&lines, mistakes);
    Ok(Search { lines, missing })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hardware::bus::gpio::{LineSpec, test_chip::FakeChip};

    impl FoundLines {
        /// Finds the lines of `config`, which must all be offsets, on `chip`.
        pub fn on_fake(config: &Config, chip: &FakeChip) -> Self {
            let mut lines = Vec::new();
            for named in &config.lines.lines {
                let LineSpec::Offset(_, offset) = named.spec else { unreachable!() };
                lines.push(Line { chip: chip.open(0), offset });
            }
            Self(lines)
        }
    }

    fn refusal(label: &'static str, text: &str) -> Option<String> {
        let config = Config::of_text(text).unwrap();
        let FoundLines(lines) = FoundLines::on_fake(&config, &FakeChip::new(label, 54));
        let lines: Vec<_> = lines.into_iter().map(Some).collect();
        let mut mistakes = Mistakes::about(None);
        check_bus_lines(&config, &lines, &mut mistakes);
        (!mistakes.is_empty()).then(|| mistakes.into_refusal().0)
    }

    #[test]
    fn a_button_or_a_knob_cannot_have_a_line_of_the_panels_bus() {
        for label in ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"] {
            let button = refusal(label, "[i2c]\n[buttons]\npower = 3").unwrap();
            assert!(button.contains("line 3: power: gpiochip0 line 3 is SCL"), "{button}");
            let knob = refusal(label, "[i2c]\nbus = 1\n[knobs]\ndial = [4, 2]").unwrap();
            assert!(knob.contains("dial B: gpiochip0 line 2 is SDA"), "{knob}");
        }
    }

    #[test]
    fn those_lines_are_allowed_with_any_other_wiring_or_board() {
        for (label, wiring) in [
            ("pinctrl-bcm2711", "[gpio]\nrs=25\ne=24\nd4=23\nd5=17\nd6=18\nd7=22"),
            ("pinctrl-bcm2711", "[i2c]\nbus = 11"),
            ("1c20800.pinctrl", "[i2c]"),
        ] {
            assert_eq!(refusal(label, &format!("{wiring}\n[buttons]\npower = 3")), None);
        }
    }
}
