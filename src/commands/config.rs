use anyhow::Result;

use crate::{
    bus::i2c::Survey,
    config::{
        Board, Guess,
        starter::{self, Module, Starter},
    },
    console,
    hd44780::Size,
};

const EXAMPLES: &str = "\
Examples:
  lcd config --size 16x2 | sudo tee /etc/lcd.toml
  lcd config --module PC1602 --i2c > ~/.config/lcd.toml
  lcd config --board adafruit-plate | sudo tee /etc/lcd.toml";

/// Print a commented config to start from
///
/// It works as it is for the wiring that its comments describe.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The start of a part number: KSECB2004, SC2004CSWB, LT-2004C, C202AL or PC1602LRS
    #[arg(long, value_name = "NAME", value_parser = Module::named)]
    module: Option<Module>,

    /// Columns by rows, such as 16x2 [default: the module's or the board's, or 20x4]
    #[arg(long)]
    size: Option<Size>,

    /// For a panel on I2C; if just one answers, its bus and address are filled in
    #[arg(long)]
    i2c: bool,

    /// The same, for pcf8574, mjkdz, adafruit-backpack, adafruit-plate, grove, grove-rgb,
    /// grove-rgb-v5, waveshare, waveshare-rgb or dfrobot-rgb
    #[arg(long, value_name = "NAME", value_parser = Board::named)]
    board: Option<&'static Board>,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let mut starter = Starter { module: self.module, size: self.size, i2c: None };
        if self.i2c || self.board.is_some() {
            let surveys = Survey::of_likely_buses(&Board::backlight_addresses());
            starter.i2c = Some(Guess::new(self.board, &surveys));
        }
        console::write(&starter::text(&starter)?)
    }
}
