//! Beam search over partial job orders. The children of a node are priced in vector lanes, one job
//! per lane, and the children with the lowest *guide* values form the next layer.
//!
//! Times are held as `f32`, which rounds values above 2²⁴. That can only mislead the guide, because
//! the caller evaluates the resulting orders exactly.

use fearless_simd::{Level, Simd, SimdBase, SimdMask, dispatch, f32x16};
use paretolab_problems::{FlowShop, Random};

use crate::Search;
use crate::context::budget::BudgetEnded;

pub(super) const LANES: usize = 16;
pub(super) type Lanes = [f32; LANES];

/// Memory limit of a beam, in bytes.
const MOST_BYTES: usize = 64 << 20;

/// The ends of an order, as indices.
pub(super) const FRONT: usize = 0;
pub(super) const BACK: usize = 1;

/// What a beam minimises. A node is a row of numbers whose meaning the guide knows.
pub(super) trait Guide {
    fn root(&self) -> Vec<f32>;

    /// Is called before each layer, with the number of jobs placed so far and one of the parents.
    fn begin_layer(&mut self, placed: usize, parent: &[f32]);

    /// Chooses the side of the order to extend, writes the guide value of each child into `guides`,
    /// and returns the side.
    fn price<S: Simd>(
        &mut self,
        simd: S,
        node: &[f32],
        table: &Table,
        open: &[u16],
        guides: &mut [Lanes],
    ) -> usize;

    /// Turns a parent into its child.
    fn grow(&self, node: &mut [f32], job: &[f32], side: usize);
}

/// The rows of the jobs that at least one node has yet to place, arranged in blocks of lanes.
pub(super) struct Table {
    columns: usize,
    cells: Vec<Lanes>,
    /// The job in each slot.
    jobs: Vec<u32>,
}

impl Table {
    fn new(rows: &[Vec<f32>]) -> Self {
        let columns = rows[0].len();
        let mut table = Self {
            columns,
            // One spare block, for guides that take two at a time.
            cells: vec![[0.0; LANES]; (rows.len().div_ceil(LANES) + 1) * columns],
            jobs: (0..rows.len() as u32).collect(),
        };
        rows.iter().enumerate().for_each(|(slot, row)| table.fill(slot, row));
        table
    }

    #[inline(always)]
    pub(super) fn block(&self, block: usize) -> &[Lanes] {
        &self.cells[block * self.columns..][..self.columns]
    }

    fn fill(&mut self, slot: usize, row: &[f32]) {
        for (cell, &value) in self.cells[slot / LANES * self.columns..].iter_mut().zip(row) {
            cell[slot % LANES] = value;
        }
    }
}

#[derive(Clone, Copy)]
struct Child {
    guide: f32,
    parent: u32,
    slot: u32,
    side: u8,
}

/// How a node came from its parent.
#[derive(Clone, Copy)]
struct Step {
    parent: u32,
    /// Twice the job, plus its side.
    placing: u32,
}

/// The nodes of one depth.
#[derive(Default)]
struct Layer {
    nodes: Vec<f32>,
    /// By node, a bit for each slot whose job it has yet to place.
    open: Vec<u16>,
    /// By node, a hash of the jobs on each side.
    sets: Vec<u64>,
}

struct Beam<'a> {
    rows: &'a [Vec<f32>],
    table: Table,
    width: usize,
    node_size: usize,
    blocks: usize,
    keys: Vec<[u64; 2]>,
    layer: Layer,
    spare: Layer,
    guides: Vec<Lanes>,
    children: Vec<Child>,
    /// No child with a higher guide can stay.
    cutoff: f32,
    twins: Vec<u32>,
}

/// The widest beam that fits in memory.
pub(super) fn widest(jobs: usize, node_size: usize) -> usize {
    let bytes = jobs * size_of::<Step>() + 2 * node_size * size_of::<f32>() + jobs / 4 + 64;
    (MOST_BYTES / bytes).max(1)
}

/// Returns up to `finalists` complete orders with the best guide values. `rows` has one row per
/// job.
pub(super) fn search(
    search: &mut Search<FlowShop>,
    guide: &mut impl Guide,
    rows: &[Vec<f32>],
    width: usize,
    finalists: usize,
) -> Result<Vec<Vec<u32>>, BudgetEnded> {
    let level = Level::new();
    let mut beam = Beam::new(rows, guide.root(), width);
    let mut history = Vec::new();
    for placed in 0..rows.len() {
        guide.begin_layer(placed, &beam.layer.nodes[..beam.node_size]);
        beam.cutoff = f32::INFINITY;
        for parent in 0..beam.layer.sets.len() {
            search.ledger.spend(rows.len() - placed)?;
            dispatch!(level, simd => beam.expand(simd, guide, parent));
        }
        if placed + 1 == rows.len() {
            beam.keep_best(finalists);
        } else {
            beam.keep_best(width);
            beam.drop_twins();
        }
        if beam.children.is_empty() {
            return Ok(Vec::new());
        }
        history.push(beam.grow_layer(guide));
        beam.drop_placed_jobs();
    }
    Ok((0..beam.layer.sets.len()).map(|node| trace_back(&history, node)).collect())
}

fn trace_back(history: &[Vec<Step>], mut node: usize) -> Vec<u32> {
    let mut sides = [Vec::new(), Vec::new()];
    for steps in history.iter().rev() {
        let Step { parent, placing } = steps[node];
        sides[placing as usize % 2].push(placing / 2);
        node = parent as usize;
    }
    sides[FRONT].reverse();
    sides.concat()
}

impl<'a> Beam<'a> {
    fn new(rows: &'a [Vec<f32>], root: Vec<f32>, width: usize) -> Self {
        let blocks = rows.len().div_ceil(LANES);
        let open = rows.chunks(LANES).map(|block| u16::MAX >> (LANES - block.len())).collect();
        let mut random = Random::new(0);
        Self {
            rows,
            table: Table::new(rows),
            width,
            node_size: root.len(),
            blocks,
            keys: rows.iter().map(|_| [random.bits(), random.bits()]).collect(),
            layer: Layer { nodes: root, open, sets: vec![0] },
            spare: Layer::default(),
            guides: vec![[0.0; LANES]; blocks + 1],
            children: Vec::new(),
            cutoff: 0.0,
            twins: Vec::new(),
        }
    }

    #[inline(always)]
    fn expand<S: Simd>(&mut self, simd: S, guide: &mut impl Guide, parent: usize) {
        let node = &self.layer.nodes[parent * self.node_size..][..self.node_size];
        let open = &self.layer.open[parent * self.blocks..];
        let open = &open[..self.table.jobs.len().div_ceil(LANES)];
        let side = guide.price(simd, node, &self.table, open, &mut self.guides) as u8;
        for (block, (guides, &jobs)) in self.guides.iter().zip(open).enumerate() {
            let is_good = f32x16::load_array_ref(simd, guides).simd_lt(self.cutoff);
            let mut passing = is_good.to_bitmask() & u64::from(jobs);
            while passing != 0 {
                let lane = passing.trailing_zeros() as usize;
                passing &= passing - 1;
                let slot = (block * LANES + lane) as u32;
                self.children.push(Child {
                    guide: guides[lane],
                    parent: parent as u32,
                    slot,
                    side,
                });
            }
        }
        if self.children.len() > 2 * self.width {
            self.keep_best(self.width);
        }
    }

    #[inline(never)]
    fn keep_best(&mut self, count: usize) {
        if self.children.len() > count {
            // The float's bits are mapped to an integer that sorts in the same order.
            let by_guide = |child: &Child| {
                let bits = child.guide.to_bits() as i32;
                let rank = bits ^ ((bits >> 31) as u32 >> 1) as i32;
                i64::from(rank) << 32 | i64::from(child.parent)
            };
            self.cutoff = self.children.select_nth_unstable_by_key(count, by_guide).1.guide;
            self.children.truncate(count);
        }
    }

    fn key_of(&self, child: &Child) -> u64 {
        self.keys[self.table.jobs[child.slot as usize] as usize][usize::from(child.side)]
    }

    /// Keeps only the best of the children that have the same set of jobs and the same last job.
    /// Such near-duplicates would otherwise fill the beam.
    fn drop_twins(&mut self) {
        let mask = (4 * self.children.len()).next_power_of_two() - 1;
        self.twins.clear();
        self.twins.resize(mask + 1, u32::MAX);
        let mut kept = 0;
        for index in 0..self.children.len() {
            let child = self.children[index];
            let kind = |child: &Child| {
                self.layer.sets[child.parent as usize] ^ self.key_of(child).rotate_left(1)
            };
            let own = kind(&child);
            let twin = self.twins[own as usize & mask] as usize;
            if twin < kept && kind(&self.children[twin]) == own {
                if child.guide < self.children[twin].guide {
                    self.children[twin] = child;
                }
            } else {
                self.twins[own as usize & mask] = kept as u32;
                self.children[kept] = child;
                kept += 1;
            }
        }
        self.children.truncate(kept);
    }

    fn grow_layer(&mut self, guide: &impl Guide) -> Vec<Step> {
        let mut next = std::mem::take(&mut self.spare);
        next.nodes.clear();
        next.open.clear();
        next.sets.clear();
        let mut steps = Vec::with_capacity(self.children.len());
        for (index, child) in self.children.iter().enumerate() {
            let parent = child.parent as usize;
            let slot = child.slot as usize;
            let job = self.table.jobs[slot];
            next.open.extend_from_slice(&self.layer.open[parent * self.blocks..][..self.blocks]);
            next.open[index * self.blocks + slot / LANES] &= !(1 << (slot % LANES));
            next.sets.push(self.layer.sets[parent] ^ self.key_of(child));
            next.nodes
                .extend_from_slice(&self.layer.nodes[parent * self.node_size..][..self.node_size]);
            let node = &mut next.nodes[index * self.node_size..];
            guide.grow(node, &self.rows[job as usize], child.side.into());
            steps.push(Step { parent: child.parent, placing: 2 * job + u32::from(child.side) });
        }
        self.children.clear();
        self.spare = std::mem::replace(&mut self.layer, next);
        steps
    }

    /// Removes the jobs that all nodes have placed from the table, and fills each gap with the last
    /// job, so that no lane is wasted.
    fn drop_placed_jobs(&mut self) {
        let mut any = vec![0; self.blocks];
        for open in self.layer.open.chunks_exact(self.blocks) {
            any.iter_mut().zip(open).for_each(|(any, open)| *any |= open);
        }
        for slot in (0..self.table.jobs.len()).rev() {
            if any[slot / LANES] >> (slot % LANES) & 1 == 1 {
                continue;
            }
            self.table.jobs.swap_remove(slot);
            let Some(&moved) = self.table.jobs.get(slot) else { continue };
            let last = self.table.jobs.len();
            self.table.fill(slot, &self.rows[moved as usize]);
            for open in self.layer.open.chunks_exact_mut(self.blocks) {
                let bit = open[last / LANES] >> (last % LANES) & 1;
                open[last / LANES] &= !(1 << (last % LANES));
                open[slot / LANES] |= bit << (slot % LANES);
            }
        }
    }
}
