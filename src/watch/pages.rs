//! A source's output, cut into pages.

use crate::text::{LineSink, Stream};

/// Kept as one text, since 64 KiB can be many thousands of lines.
#[derive(Default, PartialEq, Eq)]
pub struct Pages {
    height: usize,
    /// The lines of every page, each with its newline.
    text: String,
    /// Where each finished page ends in the text.
    ends: Vec<usize>,
    /// The lines of the page that is being filled.
    filled: usize,
}

impl Pages {
    pub fn of(output: &[u8], height: usize) -> Self {
        let mut pages = Self { height, ..Self::default() };
        // Only an escape can be refused, and none are read.
        let _ = Stream::new(false).feed(output, true, &mut pages);
        pages.restart();
        pages
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    /// Empty if there is no such page.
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

    /// Finishes a page, unless there is nothing to see on it.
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
