mod checks;
mod findings;
mod gpio;
mod i2c;
mod pattern;
mod unit;

use anyhow::{Result, ensure};

use crate::{failure::FaultFound, options::Globals, sys::console};

const EXAMPLES: &str = "\
Examples:
  lcd doctor
  # Settle the contrast, the size and the ROM by eye
  lcd doctor --pattern
  lcd doctor --json | jq .faults";

/// Check the config, the devices, the permissions, the lines and the lcd-watch unit
///
/// It never reads from the panel, so R/W can be grounded. On I2C it looks at the addresses that a
/// panel can have, and changes nothing there. It exits with status 3 if it finds a fault.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print the report as JSON
    #[arg(long)]
    json: bool,

    /// Then show test screens, say what each should look like, and put the screen back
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
            _ => Ok(()),
        }
    }
}
