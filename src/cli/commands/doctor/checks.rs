//! The checks of `lcd doctor` that draw nothing on the panel: the config, the devices, the GPIO
//! lines, the backlight, and the record.

use std::{
    fs,
    io::{ErrorKind, Write},
    mem,
    path::Path,
};

use anyhow::Result;

use super::{
    buttons::{check_button_names, check_buttons},
    findings::{Findings, Level},
    gpio::{check_bank, check_line, check_panel_lines, check_starter_lines, list_chips},
    i2c::{check_bus, check_expander, check_for_backpack, check_other_buses},
};
use crate::{
    cli::options::Globals,
    config::{BacklightWiring, Config, I2cWiring, Wiring},
    hardware::bus::{describe_access, i2c::Target},
    hardware::hd44780::LineMode,
    panel::{Buses, FoundLines, HOLDER, Light, Link, Panel},
    runner::Session,
    screen::{Backlight, Screen},
};

/// Runs the checks, and adds their results to `findings`. Returns the open session, or `None` if
/// the config could not be loaded or the panel could not be opened.
pub fn run(globals: &Globals, findings: &mut Findings) -> Result<Option<Session>> {
    let config = findings.check("config", globals.load_config())?;
    let is_real = globals.simulation().is_none();
    let Some(config) = config else {
        if is_real {
            list_chips(findings);
        }
        return Ok(None);
    };
    describe_config(&config, findings);
    check_button_names(&config, findings);
    match &config.wiring {
        Wiring::I2c(wiring) => check_expander(&config, wiring, findings),
        Wiring::Gpio(_) if is_real => {
            list_chips(findings);
            check_starter_lines(&config, findings);
        }
        Wiring::Gpio(_) | Wiring::Unwired => {}
    }
    let Some(mut session) = findings.check("device", globals.open_at_once(&config))? else {
        return Ok(None);
    };

    // `inspect` holds the panel's lock. Without the lock, another `lcd` could be updating the
    // display, and its GPIO lines would be reported as held by another program.
    let buses = globals.buses(&config);
    let outcome = session.panel.inspect(|record| {
        check_devices(&session.panel, &buses, findings);
        check_room(record, findings);
        if let Some(advice) = session.panel.advice_on_sharing(record) {
            findings.add(Level::Warning, "record", advice);
        }
    });
    if findings.check("device", outcome)?.is_some() {
        let found =
            session.panel.transact(|it| Ok((it.screen(), mem::take(&mut it.effects.hints))));
        if let Some((screen, hints)) = findings.check("device", found)? {
            check_screen(&screen, findings);
            for hint in hints {
                findings.add(Level::Warning, "record", hint);
            }
        }
    }
    match &config.wiring {
        Wiring::Gpio(_) => {
            if let Some(survey) = buses.survey_usual()? {
                check_for_backpack(&config, &survey, findings);
            }
        }
        Wiring::I2c(wiring) if !findings.is_ok() => {
            check_other_buses(wiring, &buses, findings)?;
        }
        Wiring::I2c(_) | Wiring::Unwired => {}
    }
    if is_real {
        if let Some(lines) = findings.check("button", FoundLines::with_buttons(&config))? {
            check_buttons(&config, &lines, findings);
            for (named, line) in config.lines.lines.iter().zip(lines.all()) {
                check_bank(&named.key, &named.spec, line, findings);
            }
        }
    }
    if let Some(BacklightWiring::Led(led)) = &config.backlight {
        if let Some(max) = findings.check("backlight", led.max_brightness())? {
            let range = format!("{}, 0 to {max}", led.directory().display());
            findings.add(Level::Fine, "backlight", range);
        }
    }
    Ok(Some(session))
}

fn check_devices(panel: &Panel, buses: &Buses, findings: &mut Findings) {
    match &panel.link {
        Link::Gpio(pinout) => check_panel_lines(pinout, findings),
        Link::I2c(I2cWiring { target: Target { bus, .. }, .. }) => {
            if let Ok(node) = fs::metadata(bus) {
                let access = format!("{}, {}", bus.display(), describe_access(&node));
                findings.add(Level::Fine, "bus", access);
            }
        }
        Link::Sim(_) => findings.add(Level::Fine, "bus", "simulated"),
        Link::Disconnected => {}
    }
    if let Wiring::I2c(wiring) = &panel.config.wiring {
        check_bus(&panel.config, wiring, buses, findings);
    }
    if let Light::Lines(lines) = &panel.light {
        for (colour, line) in &lines.switches.by_colour {
            check_line(colour.name(), line, Some((HOLDER, "lcd backlight --hold")), findings);
        }
    }
}

/// Checks that the record's file system has free space. An empty file can be created even on a full
/// file system, so this writes data to a temporary file.
fn check_room(record: &Path, findings: &mut Findings) {
    let directory = record.parent().unwrap_or(record);
    let trial = tempfile::tempfile_in(directory).and_then(|mut file| file.write_all(&[1; 4096]));
    match trial.map_err(|error| error.kind()) {
        Err(ErrorKind::StorageFull | ErrorKind::QuotaExceeded) => {
            let advice =
                format!("{} is full; make room, or set LCD_STATE_DIR", directory.display());
            findings.add(Level::Fault, "record", advice);
        }
        _ => findings.add(Level::Fine, "record", record.display()),
    }
}

/// Warns about settings that make a working panel look dead.
fn check_screen(screen: &Screen, findings: &mut Findings) {
    if !screen.is_on {
        findings.add(
            Level::Warning,
            "display",
            "it is off, so no text shows; run `lcd display on`",
        );
    }
    if screen.backlight == Backlight::Off {
        findings.add(Level::Warning, "backlight", "it is off; run `lcd backlight on`");
    }
}

fn describe_config(config: &Config, findings: &mut Findings) {
    let geometry = config.profile.geometry;
    let oscillator = config.profile.timing.oscillator;
    findings.add(Level::Fine, "config", config.name());
    findings.add(Level::Fine, "panel", format!("{}, timed for {oscillator}", geometry.size()));
    if geometry.line_mode() == LineMode::One && geometry.size().cols() == 16 {
        let advice =
            "most 16x1 panels are 8x2 inside; if the right half stays blank, set split = true";
        findings.add(Level::Warning, "panel", advice);
    }
    if matches!(&config.wiring, Wiring::Gpio(gpio) if gpio.may_read) {
        let advice =
            "reads = true lets the panel drive the data lines; 5 V there can destroy a 3.3 V board";
        findings.add(Level::Warning, "R/W", advice);
    }
}
