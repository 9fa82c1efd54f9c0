using System.Numerics;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Phases;

/// <summary>Products and solves with the sparse triangular T of a <see cref="PhaseForm"/>, each O(phases + links).</summary>
internal static class PhaseChain
{
    /// <summary>Several forms side by side, with T block diagonal.</summary>
    public static PhaseForm Join(IReadOnlyList<PhaseForm> forms)
    {
        List<Link> links = [];
        int offset = 0;
        foreach (PhaseForm form in forms)
        {
            links.AddRange(form.Links.Select(link => new Link(link.From + offset, link.To + offset, link.Rate)));
            offset += form.Order;
        }

        return new PhaseForm([.. forms.SelectMany(form => form.Initial)], [.. forms.SelectMany(form => form.Diagonal)], [.. links], [.. forms.SelectMany(form => form.Exit)]);
    }

    /// <summary>The diagonal of (shift − T)⁻¹, which is all that a solve needs.</summary>
    public static Complex[] Pivots(this PhaseForm form, Complex shift)
    {
        var pivots = new Complex[form.Order];
        Vectors.InvertShifted(pivots, shift, form.Diagonal);
        return pivots;
    }

    /// <summary>Overwrites the column b with (shift − T)⁻¹b, and returns it.</summary>
    public static Complex[] SolveColumn(this PhaseForm form, Complex[] pivots, Complex[] column)
    {
        form.SolveColumnInPlace(pivots, column);
        return column;
    }

    public static void SolveColumnInPlace(this PhaseForm form, Complex[] pivots, Span<Complex> column)
    {
        Vectors.Multiply(column, column, pivots);
        (int At, Complex Value) last = (-1, 0);
        for (int i = form.Links.Length - 1; i >= 0; i--)
        {
            // Along a chain each step needs the one before, and reading that back from memory would be most of the cost.
            ref readonly Link link = ref form.Links[i];
            Complex source = link.To == last.At ? last.Value : column[link.To];
            last = (link.From, column[link.From] = Vectors.MultiplyAdd(Vectors.MultiplyAdd(pivots[link.From], link.Rate, 0), source, column[link.From]));
        }
    }

    /// <summary>Overwrites the row b with b(shift − T)⁻¹, and returns it.</summary>
    public static Complex[] SolveRow(this PhaseForm form, Complex[] pivots, Complex[] row)
    {
        form.SolveRowInPlace(pivots, row);
        return row;
    }

    public static void SolveRowInPlace(this PhaseForm form, Complex[] pivots, Span<Complex> row)
    {
        Vectors.Multiply(row, row, pivots);
        (int At, Complex Value) last = (-1, 0);
        foreach (ref readonly Link link in form.Links.AsSpan())
        {
            Complex source = link.From == last.At ? last.Value : row[link.From];
            last = (link.To, row[link.To] = Vectors.MultiplyAdd(Vectors.MultiplyAdd(link.Rate, pivots[link.To], 0), source, row[link.To]));
        }
    }

    /// <summary>T·column, or row·T.</summary>
    public static Complex[] Times(this PhaseForm form, Complex[] vector, bool asRow)
    {
        var product = new Complex[vector.Length];
        Vectors.Multiply(product, vector, form.Diagonal);
        foreach (var (from, to, rate) in form.Links)
        {
            product[asRow ? to : from] += rate * vector[asRow ? from : to];
        }

        return product;
    }

    /// <summary>Roughly how much of the given rows, taken together, passes through each phase.</summary>
    public static double[] Visits(this PhaseForm form, ComplexMatrix rows)
    {
        var visits = new double[form.Order];
        for (int i = 0; i < rows.Cells.Length; i++)
        {
            visits[i % visits.Length] += rows.Cells[i].Size();
        }

        foreach (var (from, to, rate) in form.Links)
        {
            visits[to] = Math.Max(visits[to], visits[from] * Math.Min(1, rate.Size() / form.Diagonal[from].Size()));
        }

        return visits;
    }

    /// <summary>(−T)⁻¹t: the mass that is left from each phase.</summary>
    public static Complex[] Mass(this PhaseForm form) => form.SolveColumn(form.Pivots(0), [.. form.Exit]);
}
