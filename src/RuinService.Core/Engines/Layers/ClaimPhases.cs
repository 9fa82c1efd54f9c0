using System.Numerics;
using RuinService.Core.Engines.Phases;

namespace RuinService.Core.Engines.Layers;

/// <summary>Neighbouring blocks that arrive at the same rates and lead to the same states.</summary>
internal sealed record PhaseGroup(Range Phases, double[] Rates, double[] Next);

/// <summary>The phases of all claims, arranged for <see cref="ClaimKernel"/>.</summary>
internal sealed class ClaimPhases
{
    public ClaimPhases(PhaseModel model)
    {
        Chain = model.Chain;
        Mass = Chain.Mass();
        Linked = [.. Chain.Links.SelectMany(link => new[] { link.From, link.To }).Distinct().Order()];
        Links = Array.ConvertAll(Chain.Links, link => new Link(Array.BinarySearch(Linked, link.From), Array.BinarySearch(Linked, link.To), link.Rate));
        Groups = [.. model.Blocks.GroupBy(block => (block.Rates, block.Next)).Select(blocks =>
            new PhaseGroup(blocks.First().Offset..(blocks.Last().Offset + blocks.Last().Form.Order), blocks.Key.Rates, blocks.Key.Next))];
    }

    public PhaseForm Chain { get; }

    public int Order => Chain.Order;

    /// <summary>μ = (−T)⁻¹t: the value of N that goes with f = 1.</summary>
    public Complex[] Mass { get; }

    public PhaseGroup[] Groups { get; }

    /// <summary>The phases that a link touches. The others are plain exponentials.</summary>
    public int[] Linked { get; }

    /// <summary>The links, between positions in <see cref="Linked"/>.</summary>
    public Link[] Links { get; }
}
