use std::time::Duration;

use anyhow::{Result, ensure};
use serde_json::{Map, Value, json};

use crate::{
    cli::options::Globals,
    config::{Board, Config, I2cWiring, Wiring},
    hardware::bus::i2c::{I2cChip, NotKept, StuckBus},
    hardware::diagnosis::{self, Fault, Report, Speeds},
    hardware::hd44780::{Header, Terminal, Wait},
    panel::{Buses, Panel},
    runner::Session,
    sys::{console, failure::FaultFound},
};

const EXAMPLES: &str = "\
Examples:
  lcd busy
  lcd busy --json | jq .oscillator_khz
  # See the report for a simulated fault: D5 stuck high
  lcd --sim=stuck=d5:1 busy";

/// Test the panel and its wiring by reading from it
///
/// This command uses the busy flag to measure the speed of the panel's controller. It writes a
/// pattern with the timing in the config, and reads that back to see whether the timing is safe. It
/// tests every data line and both of the controller's memories (DDRAM and CGRAM), and names any
/// faulty wire. Afterwards it restores the screen. The exit status is 3 if a fault is found.
///
/// PCF8574 I2C backpacks are not all wired alike. If the panel does not respond with the wiring in
/// the config, lcd tries the other known wirings, and prints the config keys for the one that
/// works.
///
/// During a read the panel drives the data lines at 5 V, which can destroy a 3.3 V board. On GPIO,
/// the config must give the line of the panel's R/W pin as "rw", and must say "reads = true" to
/// confirm that the data lines can take that voltage. The usual I2C backpack needs neither key,
/// because the data lines end at the backpack and do not reach the board.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let config = globals.load_config_for_reads("`lcd busy`")?;
        let mut session = globals.open_at_once(&config)?;
        session.preview.is_hidden = true;
        // The test would blame the panel's wires for a stuck bus, or write to the wrong chip.
        let report = match session.panel.inspect(|_| bus_fault(&globals.buses(&config), &config))? {
            Some(fault) => Report { faults: vec![Fault::general(fault)], ..Report::default() },
            None => match examine(&mut session, &config) {
                // The probe has found the bus working, so the chip is to blame.
                Err(error) if error.is::<NotKept>() => {
                    let faults = vec![Fault::general(error.to_string())];
                    with_rivals(Report { faults, ..Report::default() }, &config)
                }
                report => report?,
            },
        };

        if self.json {
            console::write(&format!("{}\n", json(&report, &session.panel)))?;
        } else {
            console::write(&table(&report, &session.panel))?;
        }
        ensure!(report.faults.is_empty(), FaultFound);
        Ok(())
    }
}

/// Returns a message if a probe shows that the panel's I2C bus is stuck, or that its chip is not the
/// configured one.
fn bus_fault(buses: &Buses, config: &Config) -> Option<String> {
    let wiring = match &config.wiring {
        Wiring::I2c(wiring) => wiring,
        Wiring::Gpio(_) | Wiring::Unwired => return None,
    };
    match buses.survey_for(wiring) {
        Ok(survey) => wiring.contradiction(&survey),
        Err(error) => error.is::<StuckBus>().then(|| error.to_string()),
    }
}

fn examine(session: &mut Session, config: &Config) -> Result<Report> {
    let report = session.transact(|transaction| {
        transaction.examine(|driver| diagnosis::examine(driver, config.profile.timing))
    })?;
    if pcf8574(config).is_none() || report.address_counter != Some(false) {
        return Ok(report);
    }
    if let Some(other) = session.transact(|transaction| transaction.try_other_maps())? {
        // The config has the wrong wiring, so the faults in the first report are meaningless.
        return Ok(wrong_map(other));
    }
    session.transact(|transaction| transaction.examine(|_| Ok(())))?;
    Ok(with_rivals(report, config))
}

fn pcf8574(config: &Config) -> Option<&I2cWiring> {
    config.i2c().filter(|wiring| wiring.chip() == I2cChip::PCF8574)
}

/// Adds the boards that could have been taken for a PCF8574.
fn with_rivals(mut report: Report, config: &Config) -> Report {
    let Some(I2cWiring { board, target, .. }) = pcf8574(config) else { return report };
    if let Some(rivals) = board.advice_on_rivals(target.address) {
        let address = target.address;
        let doubt = format!("address {address:#04x} may not have a PCF8574, because {rivals}");
        report.faults.push(Fault::general(doubt));
    }
    report
}

/// Builds the report for a panel that responds with the expander-to-panel wiring of `board`, but
/// not with the wiring in the config. The report lists the config keys to set.
fn wrong_map(board: &Board) -> Report {
    let mut pins = Vec::new();
    for (pin, bit) in board.pins {
        pins.push(format!("{} = {bit}", pin.key()));
    }
    let mut backlight = Vec::new();
    for (_, bit) in board.switches {
        backlight.push(format!("line = {bit}"));
    }
    backlight.push(format!("active_low = {}", board.active_low));
    let by_name = match Board::named(board.name) {
        Ok(_) => format!("set board = \"{}\" and no bits, or, ", board.name),
        Err(_) => String::new(),
    };
    let message = format!(
        "the panel does not answer with the configured bits, but it answers with those of {}; \
         {by_name}with one key on each line, under [i2c] set {}, and under [backlight] set {}",
        board.description,
        pins.join(", "),
        backlight.join(", ")
    );
    Report {
        address_counter: Some(false),
        faults: vec![Fault::general(message)],
        ..Report::default()
    }
}

/// Returns, for each check, its name, whether it passed (`None` if it was not run), and the text to
/// print if it passed.
fn checks(report: &Report) -> [(&'static str, Option<bool>, &'static str); 5] {
    [
        ("address counter", report.address_counter, "ok"),
        ("data lines", report.data_lines, "ok"),
        ("DDRAM", report.ddram, "ok"),
        ("CGRAM", report.cgram, "ok"),
        ("busy flag", report.flag_rises_and_falls, "rises and falls"),
    ]
}

fn table(report: &Report, panel: &Panel) -> String {
    let mut table = String::new();
    for (name, passed, pass) in checks(report) {
        let verdict = match passed {
            Some(true) => pass,
            Some(false) => "FAILED",
            None => "not tested",
        };
        table += &format!("{name:17}{verdict}\n");
    }
    for measure in report.speeds.iter().flat_map(Speeds::all) {
        let bound = if measure.was_seen_busy { "" } else { "under " };
        let measured = format!("{bound}{} µs", micros(measure.time));
        let datasheet = micros(measure.datasheet);
        table +=
            &format!("{:17}{measured:14} datasheet: {datasheet} µs at 270 kHz\n", measure.name);
    }
    if let Some(is_safe) = report.is_timing_safe {
        let oscillator = report.oscillator.map_or("cannot be measured".into(), |it| it.to_string());
        let timing = panel.config.profile.timing;
        let waits = match timing.wait {
            Wait::Timed => format!("the configured waits assume {}", timing.oscillator),
            Wait::BusyFlag => "polling".into(),
        };
        let safety = if is_safe { "safe" } else { "NOT SAFE" };
        table += &format!("{:17}{oscillator}\n{:17}{safety}: {waits}\n", "oscillator", "timing");
    }
    for fault in &report.faults {
        table += &format!("\nfault: {}", describe(fault, panel));
    }
    if report.faults.is_empty() {
        table += "\nno fault found";
    }
    table + "\n"
}

fn json(report: &Report, panel: &Panel) -> Value {
    let mut verdicts = Map::new();
    for (name, passed, _) in checks(report) {
        verdicts.insert(name.to_lowercase().replace(' ', "_"), passed.into());
    }
    let mut timings = Vec::new();
    for measure in report.speeds.iter().flat_map(Speeds::all) {
        timings.push(json!({
            "name": measure.name,
            "measured_us": micros(measure.time),
            "upper_bound": !measure.was_seen_busy,
            "datasheet_us": micros(measure.datasheet),
        }));
    }
    let mut faults = Vec::new();
    for fault in &report.faults {
        faults.push(match fault.pin {
            None => json!({ "message": fault.message }),
            Some(pin) => json!({
                "pin": pin.key(),
                "header_pin": header(panel).number(Terminal::Signal(pin)),
                "line": panel.link.locate(pin),
                "message": describe(fault, panel),
            }),
        });
    }
    json!({
        "ok": report.faults.is_empty(),
        "oscillator_khz": report.oscillator.map(|oscillator| oscillator.khz()),
        "timing_safe": report.is_timing_safe,
        "checks": verdicts,
        "timings": timings,
        "faults": faults,
    })
}

fn micros(time: Duration) -> u64 {
    time.as_micros() as u64
}

fn describe(fault: &Fault, panel: &Panel) -> String {
    let Some(pin) = fault.pin else { return fault.message.clone() };
    let line = panel.link.locate(pin).map_or(String::new(), |line| format!(", on {line}"));
    let place = header(panel).describe(Terminal::Signal(pin));
    format!("{pin}, {place} of the panel{line}, {}", fault.message)
}

fn header(panel: &Panel) -> Header {
    Header::of(panel.config.profile.geometry)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::BacklightWiring;

    #[test]
    fn the_keys_that_are_advised_for_a_map_describe_that_map() {
        for board in Board::PCF8574_MAPS {
            let message = wrong_map(board).faults.remove(0).message;
            assert_eq!(message.contains("set board = "), board.name != "lcdproc");
            let (_, keys) = message.split_once("under [i2c] set ").unwrap();
            let keys = keys.replace(", and under [backlight] set ", "\n[backlight]\n");
            let config = Config::of_text(&format!("[i2c]\n{}", keys.replace(", ", "\n"))).unwrap();
            assert_eq!(config.i2c().unwrap().receiver, I2cWiring::of_board(board, 0).receiver);
            let Some(BacklightWiring::Expander(switches)) = config.backlight else {
                panic!("{keys}")
            };
            assert_eq!(switches.active_low, board.active_low);
        }
    }
}
