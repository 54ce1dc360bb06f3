//! Everything that can be checked without driving a line.

use std::rc::Rc;

use anyhow::Result;

use super::{
    findings::{Findings, Level},
    gpio::{check_line, check_panel_lines, list_chips},
    i2c::check_bus,
};
use crate::{
    commands::support::{Globals, Session},
    config::{Backlight, Config, Wiring},
    display::{HOLDER, Link},
    hd44780::Lines,
};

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
