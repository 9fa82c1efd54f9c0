using RuinService.Core.Caching;
using static RuinService.Core.Engines.Grid.Basis;

namespace RuinService.Core.Engines.Grid;

/// <summary>Elements of the height axis, with the claim operator of each law on them. Immutable; neither depends on the discount or the payoff.</summary>
internal sealed class Mesh : ICacheable
{
    private readonly int[][] _lowest;
    private readonly double[][][] _within;
    private readonly double[][][] _below;

    /// <summary>Computes the blocks, or copies them from <paramref name="earlier"/> where it has both elements.</summary>
    public Mesh(IReadOnlyList<ClaimMeasure> laws, double[] nodes, Mesh? earlier, CancellationToken cancellation)
    {
        (Laws, Nodes) = (laws, nodes);
        _lowest = [.. laws.Select(law => LowestReached(law, nodes))];
        _within = [.. laws.Select(_ => new double[Count][])];
        _below = [.. laws.Select(_ => new double[Count][])];
        int[] known = [.. Enumerable.Range(0, Count).Select(e => earlier?.IndexOf(nodes[e], nodes[e + 1]) ?? -1)];
        for (int law = 0; law < laws.Count; law++)
        {
            var blocks = new ClaimBlocks(laws[law]);
            for (int e = 0; e < Count; e++)
            {
                cancellation.ThrowIfCancellationRequested();
                _within[law][e] = known[e] < 0 ? blocks.Within(Width(e)) : earlier!._within[law][known[e]];
                _below[law][e] = Row(law, e, blocks, earlier, known);
            }
        }

        Entries = EntriesFor(laws, nodes);
    }

    public IReadOnlyList<ClaimMeasure> Laws { get; }

    /// <summary>Rising from 0. Every threshold between layers is one of them.</summary>
    public double[] Nodes { get; }

    public int Count => Nodes.Length - 1;

    public long Entries { get; }

    public long Bytes => (8 * Entries) + Laws.Sum(law => law.Bytes + (100L * Count));

    /// <summary>The numbers that the operator would hold on these nodes.</summary>
    public static long EntriesFor(IReadOnlyList<ClaimMeasure> laws, double[] nodes) =>
        laws.Sum(law => LowestReached(law, nodes).Select((lowest, e) => (e - lowest + 1L) * ClaimBlocks.Size).Sum());

    public double Width(int element) => Nodes[element + 1] - Nodes[element];

    /// <summary>The element that holds a height; a node belongs to the one above it.</summary>
    public int Locate(double height) => Array.BinarySearch(Nodes, height) is var index && index >= 0 ? index : ~index - 1;

    /// <summary>The lowest element that a claim from this one can end in.</summary>
    public int Lowest(int law, int element) => _lowest[law][element];

    /// <inheritdoc cref="ClaimBlocks.Within"/>
    public double[] Within(int law, int element) => _within[law][element];

    /// <summary>For each mode of each element from <see cref="Lowest"/> up to this one, its weights in the modes of this one.</summary>
    public ReadOnlySpan<double> Below(int law, int element) => _below[law][element];

    private static int[] LowestReached(ClaimMeasure claims, double[] nodes)
    {
        var lowest = new int[nodes.Length - 1];
        for (int e = 1, f = 0; e < lowest.Length; lowest[e++] = f)
        {
            while (f < e - 1 && claims.Law.Survival(nodes[e] - nodes[f + 1]) == 0)
            {
                f++;
            }
        }

        return lowest;
    }

    private int IndexOf(double bottom, double top) => Locate(bottom) is var e && e < Count && Nodes[e] == bottom && Nodes[e + 1] == top ? e : -1;

    private double[] Row(int law, int e, ClaimBlocks blocks, Mesh? earlier, int[] known)
    {
        int lowest = _lowest[law][e];
        double[] row = GC.AllocateUninitializedArray<double>((e - lowest) * ClaimBlocks.Size);
        for (int f = lowest; f < e; f++)
        {
            Span<double> block = row.AsSpan((f - lowest) * ClaimBlocks.Size, ClaimBlocks.Size);
            int offset = known[e] < 0 || known[f] < 0 ? -1 : known[f] - earlier!.Lowest(law, known[e]);
            if (offset < 0)
            {
                blocks.Between(Nodes[e], Nodes[e + 1], Nodes[f], Nodes[f + 1], block);
            }
            else
            {
                earlier!.Below(law, known[e]).Slice(offset * ClaimBlocks.Size, ClaimBlocks.Size).CopyTo(block);
            }
        }

        return row;
    }
}
