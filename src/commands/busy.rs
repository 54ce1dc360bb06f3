use std::time::Duration;

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::support::{Globals, Session, output};
use crate::{
    diagnosis::{self, Fault, Measure, Report},
    display::Display,
    failure::FaultFound,
    hd44780::{Pin, Wait},
};

const EXAMPLES: &str = "\
Examples:
  lcd busy
  lcd busy --json | jq .oscillator_khz
  # See what it makes of a broken wire
  lcd --sim=stuck=d5:1 busy";

/// Test the panel and its wires by reading the busy flag
///
/// It times the controller, says whether the configured timing is safe for it, tests every data line
/// and both memories, and names the wire at fault. Then it puts the screen back. It exits with
/// status 3 if it finds a fault.
///
/// Reading puts the panel's 5 V on the data lines, so this needs rw and reads = true in the config.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let config = globals.load_config()?;
        config.ensure_readable("`lcd busy`")?;
        let timing = config.profile.timing;
        let mut session = Session::open(globals, config)?;
        session.preview.is_hidden = true;
        let report =
            session.transact(|it| it.examine(|driver| diagnosis::examine(driver, timing)))?;

        let display = &session.display;
        output::write(&if self.json {
            format!("{}\n", json(&report, display))
        } else {
            table(&report, display)
        })?;
        ensure!(report.faults.is_empty(), FaultFound);
        Ok(())
    }
}

fn checks(report: &Report) -> [(&'static str, Option<bool>); 4] {
    [
        ("address counter", report.address_counter),
        ("data lines", report.data_lines),
        ("DDRAM", report.ddram),
        ("CGRAM", report.cgram),
    ]
}

fn table(report: &Report, display: &Display) -> String {
    let verdict = |passed: Option<bool>, good: &str| match passed {
        Some(true) => good.to_string(),
        Some(false) => "FAILED".into(),
        None => "not tested".into(),
    };
    let mut rows: Vec<_> =
        checks(report).map(|(name, passed)| (name, verdict(passed, "ok"))).into();
    rows.push(("busy flag", verdict(report.flag_rises_and_falls, "rises and falls")));
    for &Measure { name, time, was_seen_busy, datasheet } in &report.measures {
        let measured =
            format!("{}{} µs", if was_seen_busy { "" } else { "under " }, time.as_micros());
        rows.push((
            name,
            format!("{measured:14} datasheet: {} µs at 270 kHz", datasheet.as_micros()),
        ));
    }
    if let Some(oscillator) = report.oscillator {
        let timing = display.config.profile.timing;
        let waits = match timing.wait {
            Wait::Timed => format!("waits made for {}", timing.oscillator),
            Wait::BusyFlag => "polling".into(),
        };
        let safety = if report.is_timing_safe == Some(true) { "safe" } else { "NOT SAFE" };
        rows.extend([
            ("oscillator", oscillator.to_string()),
            ("timing", format!("{safety}: {waits}")),
        ]);
    }
    let faults = report.faults.iter().map(|fault| format!("\nfault: {}", describe(fault, display)));
    let ending = if report.faults.is_empty() {
        "\nno fault found".into()
    } else {
        faults.collect::<String>()
    };
    rows.iter().map(|(name, value)| format!("{name:17}{value}\n")).collect::<String>()
        + &ending
        + "\n"
}

fn json(report: &Report, display: &Display) -> Value {
    let micros = |time: Duration| time.as_micros() as u64;
    let fault = |fault: &Fault| match fault.pin {
        None => json!({ "message": fault.message }),
        Some(pin) => json!({
            "pin": pin.key(),
            "header_pin": header_number(pin, display),
            "line": display.link.locate(pin),
            "message": describe(fault, display),
        }),
    };
    let timing = |measure: &Measure| {
        json!({
            "name": measure.name,
            "measured_us": micros(measure.time),
            "upper_bound": !measure.was_seen_busy,
            "datasheet_us": micros(measure.datasheet),
        })
    };
    let checks = checks(report).into_iter().chain([("busy flag", report.flag_rises_and_falls)]);
    json!({
        "ok": report.faults.is_empty(),
        "oscillator_khz": report.oscillator.map(|oscillator| oscillator.khz()),
        "timing_safe": report.is_timing_safe,
        "checks": checks.map(|(name, it)| (name.to_lowercase().replace(' ', "_"), it)).collect::<Value>(),
        "timings": report.measures.iter().map(timing).collect::<Value>(),
        "faults": report.faults.iter().map(fault).collect::<Value>(),
    })
}

fn describe(Fault { pin, message }: &Fault, display: &Display) -> String {
    let Some(pin) = *pin else { return message.clone() };
    let line = display.link.locate(pin).map_or(String::new(), |line| format!(", on {line}"));
    format!("{pin}, pin {} of the panel{line}, {message}", header_number(pin, display))
}

fn header_number(pin: Pin, display: &Display) -> u8 {
    pin.header_number(display.config.profile.geometry.has_two_controllers())
}
