use anyhow::Result;

use super::support::output;
use crate::config::starter::{self, Module};

const EXAMPLES: &str = "\
Examples:
  lcd config | sudo tee /etc/lcd.toml
  lcd config --module PC1602 --i2c > ~/.config/lcd.toml";

/// Print a commented config to start from
///
/// It works as it is for the wiring that its comments describe.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The start of a part number: KSECB2004, SC2004CSWB, LT-2004C, C202AL or PC1602LRS
    #[arg(long, value_name = "NAME", value_parser = Module::named)]
    module: Option<Module>,

    /// For a panel with an I2C backpack
    #[arg(long)]
    i2c: bool,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        output::write(&starter::text(self.module, self.i2c))
    }
}
