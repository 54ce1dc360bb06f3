//! `lcd doctor`: checks the setup, and reports what is wrong and how to fix it.
//!
//! Every check adds its results to one [`findings::Findings`], which is printed at the end as a
//! table or as JSON. [`checks`] loads the config, opens the panel, and calls the checks in [`gpio`]
//! or [`i2c`], depending on how the panel is wired, and those in [`buttons`]. `unit` checks the
//! `lcd-watch` systemd service. If no check has found a fault and `--pattern` was given,
//! [`pattern`] then shows test screens for the user to check by eye.

mod buttons;
mod checks;
mod findings;
mod gpio;
mod i2c;
mod pattern;
mod unit;

use anyhow::{Result, ensure};

use crate::{
    cli::options::Globals,
    config::{Config, I2cWiring, ST7032_NOTE, Wiring},
    hardware::bus::i2c::I2cChip,
    sys::{console, failure::FaultFound},
};

const EXAMPLES: &str = "\
Examples:
  lcd doctor
  # Check the contrast, the size and the character set by eye
  lcd doctor --pattern
  lcd doctor --json | jq .faults";

/// Check the setup, and say how to fix any problem
///
/// This checks the config file, the devices and their permissions, the GPIO lines and the lcd-watch
/// service. It never reads from the panel, so it works with the R/W pin wired to ground. It probes
/// the I2C addresses that a panel can have, and writes no data to any of them. It requests each free
/// line of a button or a knob for a moment, as `lcd buttons` would. The exit status is 3 if a fault
/// is found.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print the report as JSON
    #[arg(long)]
    json: bool,

    /// After the checks, show test screens and say how each should look, then restore the screen
    #[arg(long, conflicts_with = "json")]
    pattern: bool,
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let mut findings = findings::Findings::default();
        let session = checks::run(globals, &mut findings)?;
        if globals.simulation().is_none() {
            unit::check_unit(&mut findings);
        }
        console::write(&if self.json { findings.json() } else { findings.table() })?;
        ensure!(findings.is_ok(), FaultFound);
        match session {
            Some(mut session) if self.pattern => pattern::show(&mut session),
            Some(session) if !self.json => console::write(&next_steps(&session.panel.config)),
            _ => Ok(()),
        }
    }
}

/// Returns the text that ends a report with no fault.
fn next_steps(config: &Config) -> String {
    let mut steps = vec![pattern::contrast_advice(config)];
    match &config.wiring {
        Wiring::Gpio(_) => steps.push(
            "check that each wire goes to the line that is listed above; a number in the config \
             is a GPIO number, and pin 22 of a Pi's header is written \"PIN22\""
                .into(),
        ),
        Wiring::I2c(I2cWiring { board, target, .. }) => {
            if let Some(rivals) = board.advice_on_rivals(target.address) {
                steps.push(format!("check the board at {:#04x}, because {rivals}", target.address));
            }
            if board.chip == I2cChip::Aip31068 && config.backlight.is_none() {
                steps.push(format!("check the panel's controller. {ST7032_NOTE}"));
            }
        }
        Wiring::Unwired => {}
    }
    steps.push("run `lcd doctor --pattern`, which shows test screens".into());
    if config.wiring.may_read() {
        steps.push("run `lcd busy`, which tests each wire".into());
    }
    format!(
        "\nThese checks cannot see the display, its contrast or the wires at its pins. If it is \
         blank:\n  - {}\n",
        steps.join("\n  - ")
    )
}
