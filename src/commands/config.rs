use anyhow::Result;

use crate::{
    config::{
        Board, Guess, Search,
        starter::{self, Module, Starter},
    },
    hd44780::Size,
    options::Globals,
    sys::console,
};

const EXAMPLES: &str = "\
Examples:
  lcd config --size 16x2 | sudo tee /etc/lcd.toml
  sudo lcd config --module PC1602 --i2c > ~/.config/lcd.toml
  sudo lcd config --board adafruit-plate | sudo tee /etc/lcd.toml";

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

    /// Look for a panel on I2C, and fill in its bus and address
    ///
    /// This needs permission to open /dev/i2c-*, which root has. The buses of HDMI ports are never
    /// searched, and with --sim no bus is.
    #[arg(long)]
    i2c: bool,

    /// Like --i2c, for a known board: pcf8574, mjkdz, adafruit-backpack, adafruit-plate, grove,
    /// grove-rgb, grove-rgb-v5, waveshare, waveshare-rgb, dfrobot or dfrobot-rgb
    #[arg(long, value_name = "NAME", value_parser = Board::named)]
    board: Option<&'static Board>,
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let mut starter = Starter { module: self.module, size: self.size, i2c: None };
        let mut obstacles = Vec::new();
        if self.i2c || self.board.is_some() {
            let search = if globals.simulation().is_some() {
                Search::default()
            } else {
                Search::of_this_machine()
            };
            let guess = Guess::new(self.board, &search);
            if !guess.has_answer {
                obstacles = search.obstacles;
            }
            starter.i2c = Some(guess);
        }
        console::write(&starter::text(&starter)?)?;
        if !obstacles.is_empty() {
            console::report(format_args!(
                "could not look for the panel, so the config has the usual bus and address: {}",
                obstacles.join("\n  ")
            ));
        }
        Ok(())
    }
}
