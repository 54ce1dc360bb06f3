use anyhow::Result;

use crate::options::{Globals, RegionArgs};

const EXAMPLES: &str = "\
Examples:
  lcd clear
  # The right half of row 2
  lcd clear --row 2 --col 11";

/// Blank the screen, or a region of it
///
/// Loaded glyphs, the cursor and the backlight stay as they are.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    region: RegionArgs,
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let config = globals.load_config()?;
        let region = self.region.or_all_rows(config.size())?;
        globals.open(&config)?.frame(|canvas| {
            canvas.clear(region);
            Ok(())
        })
    }
}
