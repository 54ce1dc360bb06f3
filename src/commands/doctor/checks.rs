//! Everything that can be checked without driving a line.

use std::{fs, rc::Rc};

use anyhow::Result;

use super::findings::{Findings, Level};
use crate::{
    bus::{
        Pinout, describe_access,
        gpio::{Abi, Chip, Line, NO_CHIPS, chip_paths},
        i2c::{self, Presence, Target},
    },
    commands::support::{Globals, Session},
    config::{Backlight, Config, Wiring},
    display::{HOLDER, Link},
    hd44780::{Lines, Pin},
};

/// A Raspberry Pi pulls its lines up from reset as far as this one.
const LAST_PULLED_UP: u32 = 8;

/// Returns the panel if it could be opened.
pub fn run(globals: &Globals, findings: &mut Findings) -> Result<Option<Session>> {
    let config = findings.check("config", globals.load_config())?.map(Rc::new);
    if let Some(config) = &config {
        describe_config(config, findings);
    }
    let is_i2c = config.as_ref().is_some_and(|it| matches!(it.wiring, Some(Wiring::I2c(..))));
    if globals.simulation().is_none() && !is_i2c {
        list_chips(findings);
    }
    let Some(config) = config else { return Ok(None) };
    let Some(session) = findings.check("device", Session::open(globals, config))? else {
        return Ok(None);
    };

    // Under the lock, so that another lcd in mid-frame is not taken for a holder.
    let outcome = session.display.inspect(|display, record| {
        match &display.link {
            Link::Gpio { pinout, .. } => check_panel_lines(pinout, findings),
            Link::I2c(target, _) => check_bus(target, findings),
            Link::Sim(_) => findings.add(Level::Fine, "bus", "simulated"),
        }
        for (colour, line) in display.lamp.lines() {
            check_line(colour, line, Some(HOLDER), findings);
        }
        findings.add(Level::Fine, "record", record.display());
    });
    findings.check("device", outcome)?;
    if let Some(Backlight::Led(led)) = &session.display.config.backlight {
        if let Some(max) = findings.check("backlight", led.max_brightness())? {
            findings.add(
                Level::Fine,
                "backlight",
                format!("{}, 0 to {max}", led.directory().display()),
            );
        }
    }
    Ok(Some(session))
}

fn describe_config(config: &Config, findings: &mut Findings) {
    let path = config.path.as_ref().map_or("none".into(), |path| path.display().to_string());
    let (geometry, oscillator) = (config.profile.geometry, config.profile.timing.oscillator);
    findings.add(Level::Fine, "config", path);
    findings.add(Level::Fine, "panel", format!("{}, timed for {oscillator}", geometry.size()));
    if geometry.lines() == Lines::One && geometry.size().cols() == 16 {
        let advice =
            "most 16x1 panels are 8x2 inside; if the right half stays blank, set split = true";
        findings.add(Level::Warning, "panel", advice);
    }
    if matches!(&config.wiring, Some(Wiring::Gpio(gpio)) if gpio.may_read) {
        let advice =
            "reads = true lets the panel drive the data lines; 5 V there can destroy a 3.3 V board";
        findings.add(Level::Warning, "R/W", advice);
    }
}

fn list_chips(findings: &mut Findings) {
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

fn check_panel_lines(pinout: &Pinout<Line>, findings: &mut Findings) {
    pinout.iter().for_each(|(pin, line)| check_line(&pin.to_string(), line, None, findings));
    for (pin, line) in pinout.iter().filter(|(pin, _)| [Pin::E, Pin::E2].contains(pin)) {
        let is_pi = line.chip.label.starts_with("pinctrl-");
        if line.chip.abi == Abi::V1 && is_pi && line.offset <= LAST_PULLED_UP {
            let advice = format!(
                "a Raspberry Pi pulls up {line}, and ABI v1 cannot turn that off, so {pin} may rise \
                 between commands; move it above line {LAST_PULLED_UP}, or add 10 kΩ to ground"
            );
            findings.add(Level::Warning, pin, advice);
        }
    }
}

fn check_line(role: &str, line: &Line, rightful_holder: Option<&str>, findings: &mut Findings) {
    let (level, state) = match line.info().map(|info| info.holder) {
        Ok(None) => (Level::Fine, "free".into()),
        Ok(Some(holder)) if Some(holder.as_str()) == rightful_holder => {
            (Level::Fine, "kept by `lcd backlight --hold`".into())
        }
        Ok(Some(holder)) => {
            let holder =
                if holder.is_empty() { "the kernel".into() } else { format!("\"{holder}\"") };
            (Level::Fault, format!("held by {holder}; stop the holder, or use another line"))
        }
        Err(error) => (Level::Fault, format!("{error:#}")),
    };
    findings.add(level, role, format!("{line}, ABI {}: {state}", line.chip.abi));
}

fn check_bus(target: &Target, findings: &mut Findings) {
    if let Ok(node) = fs::metadata(&target.bus) {
        findings.add(
            Level::Fine,
            "bus",
            format!("{}, {}", target.bus.display(), describe_access(&node)),
        );
    }
    let (ours, others): (Vec<_>, Vec<_>) =
        i2c::survey(&target.bus).into_iter().partition(|(address, _)| *address == target.address);
    let others: Vec<_> = others.iter().map(|(address, _)| format!("{address:#04x}")).collect();
    let (level, message) = match (ours.first(), others.first()) {
        (Some((_, Presence::Answers)), _) => {
            (Level::Fine, format!("something answers at {target}"))
        }
        (Some((_, Presence::OwnedByKernel)), _) => {
            (Level::Fault, format!("a kernel driver owns {target}; use its gpiochip under [gpio]"))
        }
        (None, Some(other)) => {
            (Level::Fault, format!("nothing answers at {target}; try address = {other}"))
        }
        (None, None) => (
            Level::Fault,
            format!(
                "nothing answers at {target}, or at any expander's; check SDA, SCL and the supply"
            ),
        ),
    };
    findings.add(level, "address", message);
    if !others.is_empty() {
        findings.add(Level::Fine, "address", format!("something is at {}", others.join(", ")));
    }
}
