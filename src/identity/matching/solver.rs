//! The assignment problem on a sparse graph. Entry point: [`best_assignment`].
//!
//! This is the Hungarian method, by shortest augmenting paths. Posts choose one after another. One
//! that wants a record which is taken sets off the chain of exchanges that loses least. Each record
//! has a price, which keeps every step of such a chain from being a gain, as Dijkstra's search needs.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

/// Bounds the work for one post. Past it the chain is the best of those seen.
const MOST_EXCHANGES_TRIED: usize = 200;

#[derive(Debug, Clone, Copy)]
pub(super) struct Edge {
    pub record: usize,
    /// Above zero, which is the weight of having no record.
    pub weight: i32,
}

/// For each post the record of one of its `edges`, or none, so that the sum of weights is greatest.
pub(super) fn best_assignment(edges: &[Vec<Edge>], records: usize) -> Vec<Option<usize>> {
    let mut solver = Solver {
        edges,
        chosen: vec![None; edges.len()],
        holders: vec![None; records],
        prices: vec![0; records],
    };
    for post in 0..edges.len() {
        solver.add(post);
    }
    solver.chosen
}

struct Solver<'a> {
    edges: &'a [Vec<Edge>],
    /// By post.
    chosen: Vec<Option<usize>>,
    /// By record.
    holders: Vec<Option<usize>>,
    prices: Vec<i64>,
}

/// A post takes a record, or goes without. The fields are in the order of preference.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Step {
    /// The cost of the chain up to here.
    cost: i64,
    /// The post that this step displaces. With none, the chain ends.
    holder: Option<usize>,
    record: Option<usize>,
    /// Of equal posts, the first keeps its record.
    post: Reverse<usize>,
}

impl Solver<'_> {
    fn add(&mut self, post: usize) {
        let mut queue = BinaryHeap::new();
        queue.extend(self.steps_of(post, 0).map(Reverse));
        // For each post that was displaced, this holds the step that displaced it.
        let mut displaced: HashMap<usize, Step> = HashMap::new();
        while let Some(Reverse(step)) = queue.pop() {
            let Some(holder) = step.holder else {
                return self.exchange(step, &displaced);
            };
            if displaced.len() < MOST_EXCHANGES_TRIED && !displaced.contains_key(&holder) {
                displaced.insert(holder, step);
                let cost = step.cost + self.profit(holder);
                queue.extend(self.steps_of(holder, cost).map(Reverse));
            }
        }
    }

    /// What `post` could do, after a chain that has cost this much.
    fn steps_of(&self, post: usize, cost: i64) -> impl Iterator<Item = Step> {
        let without = Step {
            cost,
            holder: None,
            record: None,
            post: Reverse(post),
        };
        let taking = move |edge: &Edge| Step {
            cost: cost - self.value(edge),
            holder: self.holders[edge.record],
            record: Some(edge.record),
            ..without
        };
        self.edges[post].iter().map(taking).chain([without])
    }

    fn value(&self, edge: &Edge) -> i64 {
        i64::from(edge.weight) - self.prices[edge.record]
    }

    /// What `post` would lose with its record.
    fn profit(&self, post: usize) -> i64 {
        let is_chosen = |edge: &&Edge| self.chosen[post] == Some(edge.record);
        let chosen = self.edges[post].iter().find(is_chosen);
        chosen.map_or(0, |edge| self.value(edge))
    }

    /// Makes the exchanges of the chain that ends with `last`.
    fn exchange(&mut self, last: Step, displaced: &HashMap<usize, Step>) {
        for step in displaced.values() {
            if let Some(record) = step.record {
                self.prices[record] += (last.cost - step.cost).max(0);
            }
        }
        let mut next = Some(&last);
        while let Some(step) = next {
            let Reverse(post) = step.post;
            self.chosen[post] = step.record;
            if let Some(record) = step.record {
                self.holders[record] = Some(post);
            }
            next = displaced.get(&post);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Finds the best sum by trying every assignment.
    fn greatest_sum(edges: &[Vec<Edge>], taken: u32) -> i32 {
        let Some((own, rest)) = edges.split_first() else {
            return 0;
        };
        let free = own.iter().filter(|edge| taken & 1 << edge.record == 0);
        free.map(|edge| edge.weight + greatest_sum(rest, taken | 1 << edge.record))
            .fold(greatest_sum(rest, taken), i32::max)
    }

    #[test]
    fn no_other_assignment_weighs_more() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let (posts, records) = (random.usize(1..7), random.usize(1..7));
            let mut edges = vec![Vec::new(); posts];
            for (post, record) in (0..posts * records).map(|n| (n / records, n % records)) {
                let weight = random.i32(-8..12);
                if weight > 0 {
                    edges[post].push(Edge { record, weight });
                }
            }
            let (mut sum, mut taken) = (0, std::collections::HashSet::new());
            for (own, record) in edges.iter().zip(best_assignment(&edges, records)) {
                if let Some(record) = record {
                    assert!(taken.insert(record), "{edges:?}");
                    sum += own.iter().find(|e| e.record == record).unwrap().weight;
                }
            }
            assert_eq!(sum, greatest_sum(&edges, 0), "{edges:?}");
        }
    }

    #[test]
    fn a_chain_too_long_to_follow_still_gives_no_record_twice() {
        // Each post prefers the next record, and the last can have only the one before it.
        let count = MOST_EXCHANGES_TRIED * 3;
        let edge = |record, weight| Edge { record, weight };
        let mut edges: Vec<_> = (0..count)
            .map(|post| vec![edge(post, 1000), edge(post + 1, 1001)])
            .collect();
        edges.push(vec![edge(count, 2000)]);
        let chosen = best_assignment(&edges, count + 1);
        let records: std::collections::HashSet<_> = chosen.iter().flatten().collect();
        assert_eq!(chosen[count], Some(count));
        assert_eq!(records.len(), chosen.iter().flatten().count());
        assert_eq!(records.len(), count);
    }
}
