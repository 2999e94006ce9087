//! A cell for each lane: stored, or worked out from other columns when it is read.

use crate::workers;
use crate::{Cell, NO_LANE, Outcome, Page, Stop, Store, Stored};
use catena_values::limits::{self, ROUNDS_A_STEP};
use catena_values::{Value, memory};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// About how many bytes of cells one job reads.
const JOB_BYTES: usize = 512 << 10;

/// Picks from a column of up to so many bytes mostly hit the processor's cache.
const CACHED_BYTES: usize = 2 << 20;
/// Picks of less than one cell in so many miss it in any order.
const SPARSE: usize = 64;
/// The pages in a run of scattered picks from memory.
const LONG_RUN: usize = 16;

/// Gives cells that were kept as they are written in a file their type.
pub trait Conversion: Send + Sync {
    /// The cells of a page.
    fn page(&self, written: &Page) -> Page;
    /// One cell.
    fn value(&self, written: Cell<'_>) -> Value;
}

enum Source {
    Stored(Arc<Stored>),
    /// The one cell of the page, in every lane.
    Same(Page),
    /// The number of each lane.
    Counting,
    /// The lanes of another column from this one on.
    Window(Column, usize),
    Converted {
        written: Column,
        conversion: Box<dyn Conversion>,
    },
    Picked {
        base: Column,
        picks: Column,
    },
}

struct Node {
    source: Source,
    /// The cells, once they have been worked out for good.
    kept: OnceLock<Arc<Stored>>,
    len: usize,
}

/// A column. It never changes, and a clone shares it.
#[derive(Clone)]
pub struct Column(Arc<Node>);

impl From<Arc<Stored>> for Column {
    fn from(stored: Arc<Stored>) -> Column {
        Column::of(stored.len(), Source::Stored(stored))
    }
}

impl Column {
    fn of(len: usize, source: Source) -> Column {
        Column(Arc::new(Node { source, kept: OnceLock::new(), len }))
    }

    /// One value in each of so many lanes, if a cell can hold it.
    pub fn same(value: &Value, len: usize) -> Option<Column> {
        Some(Column::of(len, Source::Same(Page::of_values(std::slice::from_ref(value))?)))
    }

    /// The first lane, so many times.
    pub fn zeros(len: usize) -> Column {
        Column::of(len, Source::Same(Page::Lanes(vec![0])))
    }

    /// The numbers in a range.
    pub fn counting(lanes: Range<usize>) -> Column {
        Column::of(lanes.end, Source::Counting).window(lanes)
    }

    /// These lanes.
    pub fn of_lanes(lanes: impl IntoIterator<Item = u32>) -> Outcome<Column> {
        let (mut lanes, stored) = (lanes.into_iter().peekable(), Stored::new());
        let size = Store::current().tuning().page_lanes;
        while lanes.peek().is_some() {
            limits::still_running()?;
            stored.push(Page::Lanes(lanes.by_ref().take(size).collect()))?;
        }
        Ok(stored.into())
    }

    /// Each lane from the first on, so many times.
    pub(crate) fn owners_of(sizes: impl Iterator<Item = usize>) -> Outcome<Column> {
        Column::of_lanes((0..).zip(sizes).flat_map(|(lane, size)| std::iter::repeat_n(lane, size)))
    }

    /// The same, to be converted when it is used.
    pub fn converted(self, conversion: impl Conversion + 'static) -> Column {
        Column::of(self.len(), Source::Converted { written: self, conversion: Box::new(conversion) })
    }

    /// The cells at the lanes that another column has.
    pub fn picked(&self, picks: &Column) -> Column {
        match picks.as_range() {
            Some(range) => self.window(range),
            None => Column::of(picks.len(), Source::Picked { base: self.clone(), picks: picks.clone() }),
        }
    }

    fn window(&self, lanes: Range<usize>) -> Column {
        match &self.0.source {
            _ if lanes == (0..self.len()) => self.clone(),
            Source::Window(base, start) => base.window(start + lanes.start..start + lanes.end),
            _ => Column::of(lanes.len(), Source::Window(self.clone(), lanes.start)),
        }
    }

    fn as_range(&self) -> Option<Range<usize>> {
        match &self.0.source {
            Source::Counting => Some(0..self.len()),
            Source::Window(base, start) => base.as_range().map(|_| *start..start + self.len()),
            _ => None,
        }
    }

    /// The same cells, in a column that depends on no other, unless it is a plain window.
    pub fn settled(&self) -> Outcome<Column> {
        Ok(if matches!(self.0.source, Source::Picked { .. }) { self.keep()?.clone().into() } else { self.clone() })
    }

    /// The number of lanes.
    pub fn len(&self) -> usize {
        self.0.len
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.0.len == 0
    }

    /// Whether the two are known to have the same cells.
    pub fn is(&self, other: &Column) -> bool {
        match (&self.0.source, &other.0.source) {
            _ if Arc::ptr_eq(&self.0, &other.0) => true,
            (Source::Picked { base, picks }, Source::Picked { base: other_base, picks: other_picks }) => {
                base.is(other_base) && picks.is(other_picks)
            }
            (Source::Same(Page::Lanes(a)), Source::Same(Page::Lanes(b))) => a == b && self.len() == other.len(),
            _ => false,
        }
    }

    #[inline]
    fn stored(&self) -> Option<&Arc<Stored>> {
        if let Source::Stored(stored) = &self.0.source { Some(stored) } else { self.0.kept.get() }
    }

    /// The stored column that its cells come from, if any.
    fn origin(&self) -> Option<&Arc<Stored>> {
        self.stored().or_else(|| match &self.0.source {
            Source::Window(base, _) | Source::Converted { written: base, .. } | Source::Picked { base, .. } => {
                base.origin()
            }
            _ => None,
        })
    }

    /// About the bytes of a cell.
    fn width(&self) -> usize {
        match &self.0.source {
            Source::Same(page) => page.footprint(),
            Source::Picked { base, .. } | Source::Window(base, _) => base.width(),
            _ => self.origin().map_or(0, |origin| origin.width()).max(size_of::<u64>()),
        }
    }

    pub(crate) fn lanes_in_job(&self) -> usize {
        lanes_in_job(self.width())
    }

    /// The cells of some lanes in a row, of which there is at least one.
    pub fn read(&self, lanes: Range<usize>) -> Outcome<Arc<Page>> {
        let page = match (self.0.kept.get(), &self.0.source) {
            (Some(stored), _) | (_, Source::Stored(stored)) => stored.read(lanes)?,
            (_, Source::Same(Page::Lanes(one))) => Arc::new(Page::Lanes(vec![one[0]; lanes.len()])),
            (_, Source::Same(page)) => Arc::new(page.pick(&vec![0; lanes.len()])),
            (_, Source::Counting) => Arc::new(Page::Lanes((lanes.start as u32..lanes.end as u32).collect())),
            (_, Source::Window(base, start)) => base.read(start + lanes.start..start + lanes.end)?,
            (_, Source::Converted { written, conversion }) => Arc::new(conversion.page(&*written.read(lanes)?)),
            (_, Source::Picked { base, picks }) => Arc::new(base.pick(&picks.read(lanes)?.lanes())?),
        };
        page.check()?;
        Ok(page)
    }

    /// The cells of any lanes.
    pub(crate) fn pick(&self, lanes: &[u32]) -> Outcome<Page> {
        let moved = |to: &dyn Fn(u32) -> u32| -> Vec<u32> {
            lanes.iter().map(|lane| if *lane == NO_LANE { NO_LANE } else { to(*lane) }).collect()
        };
        let page = match (self.0.kept.get(), &self.0.source) {
            (Some(stored), _) | (_, Source::Stored(stored)) => stored.pick(lanes)?,
            (_, Source::Same(page)) => page.pick(&moved(&|_| 0)),
            (_, Source::Counting) => Page::Lanes(lanes.to_vec()),
            (_, Source::Window(base, start)) => base.pick(&moved(&|lane| lane + *start as u32))?,
            (_, Source::Converted { written, conversion }) => conversion.page(&written.pick(lanes)?),
            (_, Source::Picked { base, picks }) => base.pick(&picks.pick(lanes)?.lanes())?,
        };
        page.check()?;
        Ok(page)
    }

    /// The cell of one lane, for its machine's thread.
    pub fn value(&self, lane: usize) -> Outcome<Value> {
        match (self.0.kept.get(), &self.0.source) {
            (Some(stored), _) | (_, Source::Stored(stored)) => {
                let (page, place) = stored.locate(lane)?;
                Ok(page.cell(place).value())
            }
            (_, Source::Same(page)) => Ok(page.cell(0).value()),
            (_, Source::Counting) => Ok(lane.into()),
            (_, Source::Window(base, start)) => base.value(start + lane),
            (_, Source::Converted { written, conversion }) => {
                let (page, place) = match written.stored() {
                    Some(stored) => stored.locate(lane)?,
                    None => (written.read(lane..lane + 1)?, 0),
                };
                Ok(conversion.value(page.cell(place)))
            }
            (_, Source::Picked { base, picks }) => picks.lane(lane)?.map_or(Ok(Value::NULL), |lane| base.value(lane)),
        }
    }

    /// The same in a column of lanes.
    pub fn lane(&self, lane: usize) -> Outcome<Option<usize>> {
        Ok(self.value(lane)?.as_int().map(|lane| lane as usize))
    }

    /// Works all the cells out and stores them, so that the next kernel need not.
    fn keep(&self) -> Outcome<&Arc<Stored>> {
        if let Some(stored) = self.stored() {
            return Ok(stored);
        }
        let stored = Stored::new();
        if self.is_far_flung()? {
            self.copy_in_long_runs(&stored)?;
        } else {
            let jobs = jobs(self.len(), &[self]);
            workers::in_order(jobs, |lanes| self.read(lanes), |page| stored.push(Arc::unwrap_or_clone(page)))?;
        }
        Ok(self.0.kept.get_or_init(|| stored))
    }

    /// Whether its cells are picked from all over a column that is on disk, or too large for the processor's cache.
    fn is_far_flung(&self) -> Outcome<bool> {
        let (None, Source::Picked { picks, .. }, Some(origin)) = (self.stored(), &self.0.source, self.origin()) else {
            return Ok(false);
        };
        let is_cached = origin.len() * origin.width() <= CACHED_BYTES || self.len() * SPARSE < origin.len();
        if self.is_empty() || (origin.is_in_memory() && is_cached) {
            return Ok(false);
        }
        let sample = picks.read(0..self.len().min(Store::current().tuning().page_lanes))?;
        Ok(!origin.is_in_memory() || !sample.lanes().iter().filter(|lane| **lane != NO_LANE).is_sorted())
    }

    /// Each run goes through all the pages of the base once, so it is as long as there is room for.
    fn copy_in_long_runs(&self, stored: &Stored) -> Outcome<()> {
        let tuning = Store::current().tuning();
        let lanes_in_room = memory::room().max(0).cast_unsigned() / (4 * self.width() + 64);
        let copy = |run: Range<usize>| {
            limits::spend(run.len() as u64 / ROUNDS_A_STEP)?;
            let cells = self.read(run)?;
            let part = |part: Range<usize>| {
                let mut page = Page::default();
                page.extend(&cells, part);
                page
            };
            Ok(ranges(cells.len(), tuning.page_lanes).map(part).collect::<Vec<_>>())
        };
        let store = |pages: Vec<Page>| pages.into_iter().try_for_each(|page| stored.push(page));
        let short_run = LONG_RUN * tuning.page_lanes;
        if self.origin().is_some_and(|origin| origin.is_in_memory()) && lanes_in_room > 4 * tuning.threads() * short_run
        {
            let runs = self.len().div_ceil(short_run).next_multiple_of(tuning.threads());
            let run = self.len().div_ceil(runs).next_multiple_of(tuning.page_lanes);
            return workers::in_order(ranges(self.len(), run).map(Ok), copy, store);
        }
        ranges(self.len(), lanes_in_room.max(tuning.page_lanes)).try_for_each(|run| store(copy(run)?))
    }

    /// Says that a kernel is about to read all of it, and that the next may do so again.
    pub fn prepare(&self) -> Outcome<()> {
        if matches!(self.0.source, Source::Converted { .. }) {
            self.keep()?;
        }
        Ok(())
    }

    /// Gets some columns ready to be read once, and gives the lanes of each job for that.
    pub fn jobs(len: usize, columns: &[&Column]) -> Outcome<impl Iterator<Item = Outcome<Range<usize>>> + use<>> {
        for column in columns {
            if column.is_far_flung()? {
                column.keep()?;
            }
        }
        Ok(jobs(len, columns))
    }
}

fn lanes_in_job(width: usize) -> usize {
    (JOB_BYTES / width.max(1)).max(1)
}

fn ranges(len: usize, size: usize) -> impl Iterator<Item = Range<usize>> {
    (0..len).step_by(size).map(move |start| start..len.min(start + size))
}

fn jobs(len: usize, columns: &[&Column]) -> impl Iterator<Item = Outcome<Range<usize>>> + use<> {
    for origin in columns.iter().filter_map(|column| column.origin()) {
        origin.note_use();
    }
    let width: usize = columns.iter().map(|column| column.width()).sum();
    // A power of two, so that the pages of one kernel mostly are those of the next.
    let size = Store::current().tuning().page_lanes.min(1 << lanes_in_job(width).ilog2());
    ranges(len, size).map(|lanes| Ok(limits::spend(lanes.len() as u64 / ROUNDS_A_STEP).map(|()| lanes)?))
}

/// Has `work` see the pages of equally long columns side by side, with the first lane of each, on all cores. `take`
/// gets the results in order.
pub fn scan<const N: usize, Done: Send>(
    columns: [&Column; N],
    work: impl Fn(usize, [Arc<Page>; N]) -> Outcome<Done> + Sync,
    take: impl FnMut(Done) -> Outcome<()>,
) -> Outcome<()> {
    for column in columns {
        column.prepare()?;
    }
    let read = |lanes: Range<usize>| {
        let pages = columns.iter().map(|column| column.read(lanes.clone())).collect::<Outcome<Vec<_>>>()?;
        work(lanes.start, pages.try_into().map_err(|_| Stop::Unsuited)?)
    };
    workers::in_order(Column::jobs(columns[0].len(), &columns)?, read, take)
}

/// The column of the pages that `work` makes, as for [`scan`].
pub(crate) fn derive<const N: usize>(
    columns: [&Column; N],
    work: impl Fn(usize, [Arc<Page>; N]) -> Outcome<Page> + Sync,
) -> Outcome<Column> {
    let stored = Stored::new();
    scan(columns, work, |page| stored.push(page))?;
    Ok(stored.into())
}
