//! Checks of GPIO chips and lines.

use std::fs;

use super::findings::{Findings, Level};
use crate::{
    config::{Config, starter},
    hardware::bus::{
        Pinout, describe_access,
        gpio::{
            Abi, Chip, Line, LineSpec, NO_CHIPS, chip_paths,
            soc::{self, Soc},
        },
    },
    hardware::hd44780::Pin,
};

/// After a reset, a Raspberry Pi has pull-ups enabled on the GPIO lines from 0 to this one.
const LAST_PULLED_UP: u32 = 8;
/// These lines have 1.8 kΩ pull-ups on the board, which 10 kΩ to ground cannot overcome.
const STRONGLY_PULLED_UP: [u32; 2] = [2, 3];

pub fn list_chips(findings: &mut Findings) {
    let paths = chip_paths();
    if paths.is_empty() {
        findings.add(Level::Warning, "chip", NO_CHIPS);
    }
    for path in paths {
        match (Chip::open(&path, None), fs::metadata(&path)) {
            (Ok(chip), Ok(node)) => {
                findings.add(Level::Fine, "chip", format!("{chip}, {}", describe_access(&node)));
            }
            (Err(error), _) => findings.add(Level::Warning, "chip", format!("{error:#}")),
            (_, Err(error)) => findings.add(Level::Warning, "chip", error),
        }
    }
}

/// Warns if the config has kept the starter's line numbers on a board where they mean other lines.
pub fn check_starter_lines(config: &Config, findings: &mut Findings) {
    if !starter::has_starter_lines(config) {
        return;
    }
    if let Some(advice) = Soc::of_this_machine().and_then(Soc::advice_on_pi_numbers) {
        findings.add(Level::Warning, "config", advice);
    }
}

pub fn check_panel_lines(pinout: &Pinout<Line>, findings: &mut Findings) {
    for (pin, line) in pinout.iter() {
        check_line(&pin.to_string(), line, None, findings);
        if matches!(pin, Pin::E | Pin::E2) {
            if let Some(advice) = advice_on_enable(pin, line, pinout.get(Pin::Rw).is_some()) {
                findings.add(Level::Warning, pin, advice);
            }
        }
    }
}

/// Reports whether `line` is free or which program holds it, and warns if it looks like the wrong
/// line. `role` is the label in the report, such as `RS`.
///
/// If a long-running `lcd` command may legitimately hold the line, `ours` gives the consumer name
/// that it registers with the kernel, and the command to name in the report.
pub fn check_line(role: &str, line: &Line, ours: Option<(&str, &str)>, findings: &mut Findings) {
    let (level, state) = match (line.info().map(|info| info.holder), ours) {
        (Ok(None), _) => (Level::Fine, "free".into()),
        (Ok(Some(holder)), Some((consumer, command))) if holder == consumer => {
            (Level::Fine, format!("kept by `{command}`"))
        }
        (Ok(Some(holder)), _) => {
            let holder =
                if holder.is_empty() { "the kernel".into() } else { format!("\"{holder}\"") };
            (
                Level::Fault,
                format!("held by {holder}; stop that program or driver, or use another line"),
            )
        }
        (Err(error), _) => (Level::Fault, format!("{error:#}")),
    };
    findings.add(level, role, format!("{}, ABI {}: {state}", place(line), line.chip.abi));
    if let Some(advice) = advice_on_place(line) {
        findings.add(Level::Warning, role, advice);
    }
}

/// Warns if the line that the config key `key` names may be on the wrong GPIO bank of a BeagleBone,
/// because only the chip's label identified the bank.
pub fn check_bank(key: &str, spec: &LineSpec, line: &Line, findings: &mut Findings) {
    let LineSpec::Name(_, name) = spec else { return };
    if soc::is_found_by_label(name, line) {
        let advice = format!(
            "{name} was taken to be {line} only because of the label {}, which on current kernels \
             can belong to another bank; check it with `gpioinfo`, and write the line as \"P8_11\" \
             or as \"CHIP:OFFSET\"",
            line.chip.label
        );
        findings.add(Level::Warning, key, advice);
    }
}

fn place(line: &Line) -> String {
    match soc::header_pin(line.offset) {
        Some(pin) if soc::is_pi_header(&line.chip) => format!("{line}, header pin {pin}"),
        _ => line.to_string(),
    }
}

fn advice_on_place(line: &Line) -> Option<String> {
    let Line { chip, offset } = line;
    if soc::is_pi_internal(chip) {
        return Some(format!(
            "{} [{}] is not the header of a Pi 5, but drives parts of the board such as \
             Bluetooth; take `chip` out of the config",
            chip.name, chip.label
        ));
    }
    if !soc::is_pi_header(chip) || soc::header_pin(*offset).is_some() {
        return None;
    }
    let advice = match soc::line_of_header_pin(*offset) {
        Ok(_) => format!(
            "for pin {offset} of the header, write \"PIN{offset}\", and write the other lines in \
             that form too"
        ),
        Err(_) => "its lines are 0 to 27".into(),
    };
    Some(format!("{line} is not on the header; {advice}"))
}

/// Returns a warning if the enable pin may be high while `lcd` does not drive it. `has_rw` says
/// whether R/W is on a line, and so may be high at the same time.
fn advice_on_enable(pin: Pin, line: &Line, has_rw: bool) -> Option<String> {
    if Soc::of(&line.chip) == Soc::BeagleBone {
        return Some(format!(
            "a BeagleBone lets {pin} and R/W float between commands, and the panel may then drive \
             5 V into it; {pin} needs 10 kΩ to ground"
        ));
    }
    if Soc::of(&line.chip) != Soc::Pi || line.offset > LAST_PULLED_UP {
        return None;
    }
    let mut fix = format!("move {pin} above line {LAST_PULLED_UP}");
    if !STRONGLY_PULLED_UP.contains(&line.offset) {
        fix += &format!(", or add 10 kΩ from {pin} to ground");
    }
    if has_rw {
        return Some(format!(
            "a Raspberry Pi pulls up {line}, and the panel pulls up R/W, so the panel drives 5 V \
             into the Pi from each power-on until the first lcd command; {fix}"
        ));
    }
    (line.chip.abi == Abi::V1).then(|| {
        format!(
            "a Raspberry Pi pulls up {line}, and ABI v1 cannot turn that off, so {pin} may rise \
             between commands; {fix}"
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hardware::bus::gpio::test_chip::FakeChip;

    fn line(label: &'static str, offset: u32) -> Line {
        Line { chip: FakeChip::new(label, 54).open(0), offset }
    }

    #[test]
    fn on_a_pi_a_line_is_shown_with_its_pin_or_said_to_have_none() {
        assert_eq!(place(&line("pinctrl-bcm2711", 25)), "gpiochip0 line 25, header pin 22");
        assert_eq!(advice_on_place(&line("pinctrl-bcm2711", 25)), None);
        assert!(advice_on_place(&line("pinctrl-bcm2711", 37)).unwrap().contains("\"PIN37\""));
        assert!(advice_on_place(&line("pinctrl-bcm2711", 39)).unwrap().contains("0 to 27"));
        assert!(advice_on_place(&line("gpio-brcmstb@107d508500", 25)).unwrap().contains("Pi 5"));
        assert_eq!(advice_on_place(&line("gpio1", 37)), None);
    }

    #[test]
    fn only_the_known_other_boards_are_told_that_the_starter_is_a_pis() {
        for (label, name, needs_overlay) in [
            ("300b000.pinctrl", Some("PA12"), true),
            ("gpio0", Some("GPIO1_C7"), true),
            ("gpio-0-31", Some("P8_11"), true),
            ("aobus-banks", None, true),
            ("pinctrl-rp1", None, false),
        ] {
            let soc = Soc::of(&line(label, 0).chip);
            let advice = soc.advice_on_pi_numbers();
            assert_eq!(advice.as_ref().and_then(|advice| advice.split('"').nth(1)), name);
            assert_eq!(soc.advice_on_i2c().is_some(), needs_overlay, "{label}");
        }
    }

    #[test]
    fn a_beaglebone_is_told_of_the_resistor() {
        let advice = |label| advice_on_enable(Pin::E, &line(label, 4), false);
        assert!(advice("gpio-64-95").unwrap().contains("10 kΩ"));
        assert_eq!(advice("gpio2"), None);
    }

    #[test]
    fn a_pi_whose_panel_is_read_from_power_on_is_told_of_a_fix_that_works() {
        let advice =
            |offset, has_rw| advice_on_enable(Pin::E, &line("pinctrl-bcm2711", offset), has_rw);
        let [on_8, on_3] = [8, 3].map(|offset| advice(offset, true).unwrap());
        assert!(on_8.contains("5 V") && on_8.contains("10 kΩ"), "{on_8}");
        assert!(on_3.contains("5 V") && !on_3.contains("10 kΩ"), "{on_3}");
        assert_eq!([advice(9, true), advice(8, false)], [None, None]);
    }

    #[test]
    fn a_bank_that_only_a_label_identifies_gets_a_warning() {
        for (name, is_doubtful) in [("GPIO1_13", true), ("P8_11", false)] {
            let mut findings = Findings::default();
            let spec = LineSpec::Name(None, name.into());
            check_bank("rs", &spec, &line("gpio-32-63", 13), &mut findings);
            assert_eq!(findings.table().contains("another bank"), is_doubtful, "{name}");
        }
    }
}
