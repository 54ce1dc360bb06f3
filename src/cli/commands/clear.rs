use anyhow::Result;

use crate::cli::options::{Globals, RegionArgs};

const EXAMPLES: &str = "\
Examples:
  lcd clear
  # Clear the right half of row 2 on a 16-column panel
  lcd clear --row 2 --col 9";

/// Clear the screen, or a part of it
///
/// Use --row, --col and --width to clear only a part. The cursor, the backlight and any custom
/// characters from `lcd cgram-load` are not changed.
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
