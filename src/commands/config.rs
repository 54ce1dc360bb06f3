use anyhow::Result;

use crate::{
    bus::i2c,
    config::starter::{self, Module, Starter},
    console,
    hd44780::Size,
};

const EXAMPLES: &str = "\
Examples:
  lcd config --size 16x2 | sudo tee /etc/lcd.toml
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

    /// Columns by rows, such as 16x2 [default: the module's, or 20x4]
    #[arg(long)]
    size: Option<Size>,

    /// For a panel with an I2C backpack; if just one answers, its bus and address are filled in
    #[arg(long)]
    i2c: bool,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let backpacks = if self.i2c { Some(i2c::find_backpacks()) } else { None };
        console::write(&starter::text(&Starter { module: self.module, size: self.size, backpacks }))
    }
}
