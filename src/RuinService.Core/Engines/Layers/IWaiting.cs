using System.Numerics;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Layers;

/// <summary>The states between claims, and how a cell is solved for them.</summary>
internal interface IWaiting
{
    /// <summary>The value in each state that goes with f = 1.</summary>
    Complex[] Mass { get; }

    Slab Factorise(CellProblem problem);

    /// <summary>f where the premium vanishes, so that the next claim ruins.</summary>
    Complex[] AtStandstill(Complex[] payoff, Complex discount);
}

/// <summary>A cell, the claims that cross it and what happens above it.</summary>
internal sealed record CellProblem(Cell Cell, ClaimPhases Claims, ClaimKernel Kernel, Complex[] StateMass, FirstDescent Above, Complex Discount)
{
    /// <summary>δ times the width.</summary>
    public Complex Killing => Cell.Width * Discount;

    /// <summary>The descent from the bottom, given the escape on the scale of the one above.</summary>
    public FirstDescent Descent(ComplexMatrix phases, Complex[] escape) => new FirstDescent(phases, escape, Above.Exponent).Balanced(Claims.Mass, StateMass, Discount != 0);
}
