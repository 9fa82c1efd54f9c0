using RuinService.Core.Caching;

namespace RuinService.Core.Engines.Layers;

/// <summary>The factorised cells of a mesh, lowest first: the costly part of a model at one discount rate.</summary>
internal sealed record Sweep(Slab[] Slabs) : ICacheable
{
    public long Bytes => Slabs.Sum(slab => slab.Bytes) + Slabs.Select(slab => slab.Kernel).Distinct().Sum(kernel => kernel.Bytes);
}

/// <summary>The solutions for some payoffs.</summary>
internal sealed record Profiles(Profile[] ByPayoff) : ICacheable
{
    public long Bytes => ByPayoff.Sum(profile => profile.Bytes);
}
