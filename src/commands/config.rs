use std::rc::Rc;

use anyhow::Result;

use crate::{
    config::{
        Board, Config, Guess, I2cWiring, Purpose,
        starter::{self, Module, Starter},
    },
    hd44780::{Geometry, Size},
    options::Globals,
    panel::Buses,
    sys::console,
};

const EXAMPLES: &str = "\
Examples:
  # For a panel with four wires, on I2C
  sudo lcd config --i2c --size 16x2 | sudo tee /etc/lcd.toml
  # For a panel on GPIO pins
  lcd config --size 16x2 | sudo tee /etc/lcd.toml
  sudo lcd config --module PC1602 --i2c > ~/.config/lcd.toml
  sudo lcd config --board adafruit-plate | sudo tee /etc/lcd.toml";

/// Print a starter config file, with comments
///
/// The file works unchanged if the panel is wired as its comments describe. Save it as
/// /etc/lcd.toml or ~/.config/lcd.toml.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Use the settings of a known LCD module: KSECB2004, SC2004CSWB, LT-2004C, C202AL or PC1602LRS
    ///
    /// The first few characters of the part number are enough.
    #[arg(long, value_name = "NAME", value_parser = Module::named)]
    module: Option<Module>,

    /// The panel's columns and rows, such as 16x2 [default: that of --module or --board, or 20x4]
    #[arg(long)]
    size: Option<Size>,

    /// Search for a panel on I2C, and put its bus and address in the config
    ///
    /// This needs permission to open /dev/i2c-*, so you may need sudo. The I2C buses of HDMI ports
    /// are skipped. The search only reads, and tells Adafruit's boards from the usual backpack
    /// where it can. With --sim, it searches the simulated bus.
    #[arg(long)]
    i2c: bool,

    /// Like --i2c, but for a known I2C board
    ///
    /// The boards are pcf8574, mjkdz, adafruit-backpack, adafruit-plate, grove, grove-rgb,
    /// grove-rgb-v5, waveshare, waveshare-rgb, dfrobot and dfrobot-rgb.
    #[arg(long, value_name = "NAME", value_parser = Board::named)]
    board: Option<&'static Board>,
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let mut starter = Starter { module: self.module, size: self.size, i2c: None };
        let mut obstacles = Vec::new();
        if self.i2c || self.board.is_some() {
            let search = self.buses(globals)?.search();
            let guess = Guess::new(self.board, &search);
            if !guess.has_answer {
                obstacles = search.obstacles;
            }
            starter.i2c = Some(guess);
        }
        console::write(&starter::text(&starter)?)?;
        if !obstacles.is_empty() {
            console::report(format_args!(
                "could not find the panel, so the config has the usual bus and address: {}",
                obstacles.join("\n  ")
            ));
        }
        if starter.i2c.as_ref().is_some_and(|guess| guess.is_doubtful) {
            console::hint(
                "the search could not be sure; read the comment on `address` in the config",
            );
        }
        if starter.assumes_size() {
            console::hint(
                "this config is for a 20x4; for another panel, add --size, as in --size 16x2",
            );
        }
        Ok(())
    }

    /// Returns the buses to search. Unless `--sim` names a board, the simulated bus has the one that
    /// is looked for.
    fn buses(&self, globals: &Globals) -> Result<Buses> {
        let Some(mut conditions) = globals.simulation() else { return Ok(Buses::Real) };
        let board = self.board.unwrap_or(Board::USUAL);
        conditions.board.get_or_insert(I2cWiring::of_board(board, board.address).into());
        let purpose = Purpose::Simulator(conditions.geometry.or(self.size.map(Geometry::plain)));
        Ok(Buses::Simulated(conditions, Rc::new(Config::load(None, purpose, |_, _| {})?)))
    }
}
