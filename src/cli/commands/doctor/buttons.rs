//! Checks of the buttons and the knobs.

use anyhow::Result;

use super::{
    findings::{Findings, Level},
    gpio::check_line,
};
use crate::{
    config::{Button, Config, Contact},
    hardware::bus::gpio::Line,
    panel::{ButtonLine, FoundLines, LISTENER, take_knob_line},
};

pub fn check_button_names(config: &Config, findings: &mut Findings) {
    for button in &config.buttons {
        if let Some(advice) = button.advice_on_name() {
            let message = format!("`{}` is taken as the name of a button; {advice}", button.name);
            findings.add(Level::Warning, "button", message);
        }
    }
}

pub fn check_buttons(config: &Config, lines: &FoundLines, findings: &mut Findings) {
    for Button { name, contact } in &config.buttons {
        match *contact {
            Contact::Line(id, bias) => {
                let line = lines.get(id);
                let taken = try_line(name, &line, findings, |advice| {
                    ButtonLine::take(&line, bias, name, advice)
                });
                if taken.is_some_and(|taken| taken.is_polled()) {
                    let message = format!("{line} has no interrupt, so it is polled");
                    findings.add(Level::Fine, name, message);
                }
            }
            Contact::Bit(bit) => {
                findings.add(Level::Fine, name, format!("bit {} of the expander", bit.number()));
            }
        }
    }
    for knob in &config.knobs {
        for id in knob.lines {
            let (role, line) = (&config.lines.lines[id.index()].key, lines.get(id));
            try_line(role, &line, findings, |advice| take_knob_line(&line, &knob.name, advice));
        }
    }
}

/// Reports who holds `line`. If nobody does, it calls `take`, and reports its advice or its error.
fn try_line<T>(
    role: &str,
    line: &Line,
    findings: &mut Findings,
    take: impl FnOnce(&mut Vec<String>) -> Result<T>,
) -> Option<T> {
    check_line(role, line, Some((LISTENER, "lcd buttons")), findings);
    if line.info().ok()?.holder.is_some() {
        return None;
    }
    let mut advice = Vec::new();
    let taken = take(&mut advice);
    for message in advice {
        findings.add(Level::Warning, role, message);
    }
    taken.inspect_err(|error| findings.add(Level::Fault, role, format!("{error:#}"))).ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hardware::bus::gpio::test_chip::FakeChip;

    /// Returns a chip on which lines 5 and 26 have no interrupt, and line 13 rests low.
    fn chip() -> FakeChip {
        let chip = FakeChip::new("gpio1", 32);
        for offset in [5, 6, 13, 19, 26] {
            chip.wire(offset, offset != 13, ![5, 26].contains(&offset));
        }
        chip
    }

    /// Returns whether there is no fault, and the rows that do not say that a line is free.
    fn report(chip: &FakeChip, text: &str) -> (bool, String) {
        let (config, mut findings) = (Config::of_text(text).unwrap(), Findings::default());
        check_buttons(&config, &FoundLines::on_fake(&config, chip), &mut findings);
        let table = findings.table();
        (findings.is_ok(), table.lines().filter(|row| !row.ends_with("free")).collect())
    }

    #[test]
    fn it_says_which_buttons_are_polled_and_releases_their_lines() {
        let chip = chip();
        let expected = "ok      back      gpiochip0 line 26 has no interrupt, so it is polled";
        assert_eq!(report(&chip, "[buttons]\nnext = 19\nback = 26"), (true, expected.into()));
        assert!(chip.wires.borrow().values().all(|wire| wire.holder.is_none()));
    }

    #[test]
    fn a_knob_without_an_interrupt_is_a_fault() {
        let (is_ok, rows) = report(&chip(), "[knobs]\ndial = [6, 5]");
        assert!(!is_ok && rows.starts_with("fault   dial B    a knob needs lines with"), "{rows}");
    }

    #[test]
    fn a_button_that_reads_as_pressed_gets_a_warning_that_suits_its_polarity() {
        for (keys, advice) in [
            ("next = 13", "to 3.3 V, set active_low = false"),
            ("next = 19\nactive_low = no", "to ground, set active_low = true"),
        ] {
            let (is_ok, rows) = report(&chip(), &format!("[buttons]\n{keys}"));
            assert!(is_ok && rows.starts_with("warning") && rows.contains(advice), "{rows}");
        }
    }

    #[test]
    fn a_chip_that_refuses_the_bias_gets_a_warning_also_where_it_is_polled() {
        let chip = FakeChip { refuses_bias: true, ..chip() };
        let (is_ok, rows) = report(&chip, "[buttons]\nnext = 19\nback = 26");
        assert!(is_ok && rows.matches("has no pull-up").count() == 2, "{rows}");
        assert_eq!(rows.matches("polled").count(), 1, "{rows}");
    }

    #[test]
    fn a_line_that_is_held_is_not_requested() {
        let chip = chip();
        chip.with_wire(19, |wire| wire.holder = Some(LISTENER.into()));
        let (is_ok, rows) = report(&chip, "[buttons]\nnext = 19");
        assert!(is_ok && rows.ends_with("kept by `lcd buttons`"), "{rows}");
        assert_eq!(chip.take_calls(), "");
    }
}
