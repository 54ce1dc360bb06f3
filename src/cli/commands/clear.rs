use anyhow::Result;

use crate::cli::options::{Globals, RegionArgs};

const EXAMPLES: &str = "\
Examples:
  lcd clear
  # Clear the right half of row 2 on a 16-column panel
  lcd clear --row 2 --col 9
  # Dismiss an alarm that `lcd print --for 1h` shows
  lcd clear --notices";

/// Clear the screen, or a part of it
///
/// Use --row, --col and --width to clear only a part. The cursor, the backlight and any custom
/// characters from `lcd cgram-load` are not changed.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    region: RegionArgs,

    /// Instead, remove the texts and bars that --for shows in the region, and change nothing else
    ///
    /// Their commands end with status 0, except that one whose stdin is open shows its next line.
    #[arg(long)]
    notices: bool,
}

impl Args {
    pub fn run(&self, globals: &Globals) -> Result<()> {
        let config = globals.load_config()?;
        let region = self.region.or_all_rows(config.size())?;
        globals.open(&config)?.frame(|canvas| {
            if self.notices {
                canvas.remove_notices(region);
            } else {
                canvas.clear(region);
            }
            Ok(())
        })
    }
}
