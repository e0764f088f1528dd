//! Gathers a report's blocks, and writes the files of its tables and figures.

use std::io;

use paretolab_formats::output::OutputFolder;
use paretolab_formats::output::Table;

use super::document::Block;
use super::latex::latex;
use super::tables::with_uniform_digits;
use crate::Picture;
use crate::folder::write_picture;
use crate::parallel;

/// Whether a table is open on the page from the start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shown {
    Open,
    Folded,
}

/// Whose files to write. Programs read CSV and JSON, and readers all else.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Audience {
    Programs,
    Readers,
    Both,
}

pub(super) struct Figure {
    /// Its stem under `plots/`.
    pub(super) file: String,
    pub(super) caption: String,
    pub(super) picture: Picture,
}

impl Figure {
    pub(super) fn block(&self) -> io::Result<Block> {
        let (file, caption) = (self.file.clone(), self.caption.clone());
        Ok(Block::Figure { file, caption, svg: Some(self.picture.svg()?) })
    }
}

pub(super) struct Writer<'a> {
    output: &'a OutputFolder,
    audience: Audience,
    pub(super) blocks: Vec<Block>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(output: &'a OutputFolder, audience: Audience) -> Self {
        Self { output, audience, blocks: Vec::new() }
    }

    /// A file for programs.
    pub(super) fn data(&self, name: &str, content: &str) -> io::Result<()> {
        if self.audience == Audience::Readers { Ok(()) } else { self.output.write(name, content) }
    }

    pub(super) fn table(
        &mut self,
        file: &str,
        caption: &str,
        table: Table,
        shown: Shown,
    ) -> io::Result<()> {
        let csv = table.csv();
        self.table_with_csv(file, caption, table, &csv, shown)
    }

    /// For a table whose CSV is laid out otherwise.
    pub(super) fn table_with_csv(
        &mut self,
        file: &str,
        caption: &str,
        table: Table,
        csv: &str,
        shown: Shown,
    ) -> io::Result<()> {
        self.data(&format!("tables/{file}.csv"), csv)?;
        if self.audience == Audience::Programs {
            return Ok(());
        }
        let table = with_uniform_digits(table);
        self.output.write(&format!("tables/{file}.tex"), latex(file, caption, &table))?;
        let folded = shown == Shown::Folded;
        self.blocks.push(Block::Table {
            file: Some(file.into()),
            caption: caption.into(),
            table,
            folded,
        });
        Ok(())
    }

    /// Returns the blocks that `write` adds, and leaves them out of the report's own list.
    pub(super) fn apart(
        &mut self,
        write: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<Vec<Block>> {
        let first = self.blocks.len();
        write(self)?;
        Ok(self.blocks.split_off(first))
    }

    pub(super) fn figures(&mut self, figures: Vec<Figure>) -> io::Result<()> {
        if self.audience == Audience::Programs {
            return Ok(());
        }
        let draw = |index: usize| {
            let figure = &figures[index];
            write_picture(self.output, &format!("plots/{}", figure.file), &figure.picture)?;
            figure.block()
        };
        let blocks = parallel::try_map(figures.len(), draw)?;
        self.blocks.extend(blocks);
        Ok(())
    }
}
