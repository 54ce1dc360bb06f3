//! The output of a watched command or file, cut into pages of one screenful each.

use crate::text::{LineSink, Stream};

/// The pages of one output. They are stored in a single string, and not in a string for each line,
/// because 64 KiB of output can have many thousands of lines.
#[derive(Default, PartialEq, Eq)]
pub struct Pages {
    height: usize,
    /// The lines of every page, each with its newline.
    text: String,
    /// The byte offset in `text` at which each finished page ends.
    ends: Vec<usize>,
    /// The number of lines so far on the page that is being filled.
    filled: usize,
}

impl Pages {
    pub fn of(output: &[u8], height: usize) -> Self {
        let mut pages = Self { height, ..Self::default() };
        // `feed` fails only on a bad backslash escape, and `Stream::new(false)` does not interpret
        // those.
        let _ = Stream::new(false).feed(output, true, &mut pages);
        pages.restart();
        pages
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    /// Returns the lines of the page at index `page`, or no lines if there is no such page.
    pub fn lines(&self, page: usize) -> Vec<String> {
        let Some(&end) = self.ends.get(page) else { return Vec::new() };
        let start = if page == 0 { 0 } else { self.ends[page - 1] };
        self.text[start..end].lines().map(String::from).collect()
    }
}

impl LineSink for Pages {
    fn line(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
        self.filled += 1;
        if self.filled == self.height {
            self.restart();
        }
    }

    /// Finishes the current page, or discards it if it is blank.
    fn restart(&mut self) {
        let start = self.ends.last().copied().unwrap_or(0);
        if self.text[start..].trim().is_empty() {
            self.text.truncate(start);
        } else {
            self.ends.push(self.text.len());
        }
        self.filled = 0;
    }
}
