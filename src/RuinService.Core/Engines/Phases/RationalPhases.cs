using System.Numerics;
using RuinService.Core.Distributions;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Phases;

/// <summary>The exact triangular form of a rational law.</summary>
internal static class RationalPhases
{
    /// <summary>One form for each component, weighted. The check run reverses the phases before a Schur step, so that it rounds differently.</summary>
    public static IEnumerable<PhaseForm> Of(Distribution law, bool isCheck, CancellationToken cancellation) =>
        law.Components.Select(part => Triangular(part.Law, isCheck, cancellation).Weighted(part.Weight));

    public static PhaseForm Weighted(this PhaseForm form, double weight) => form with { Initial = Array.ConvertAll(form.Initial, share => share * weight) };

    private static PhaseForm Triangular(Distribution law, bool isCheck, CancellationToken cancellation)
    {
        MatrixForm form = law.ToMatrixForm();
        int n = form.Order;
        bool triangular = form.IsTriangular;
        int[] order = [.. Enumerable.Range(0, n).Select(i => isCheck && !triangular ? n - 1 - i : i)];
        Complex[] initial = Array.ConvertAll(order, i => (Complex)form.Initial[i]), exit = Array.ConvertAll(order, i => (Complex)form.Exit[i]);
        var generator = new ComplexMatrix(n, n);
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
            {
                generator[i, j] = form.Generator[order[i], order[j]];
            }
        }

        if (!triangular)
        {
            var schur = new Schur(generator, cancellation);
            var turned = new Complex[n];
            schur.Basis.AddRows(turned, initial);
            (initial, generator, exit) = (turned, schur.Triangle, schur.ToBasis(exit));
        }

        List<Link> links = [];
        for (int i = 0; i < n; i++)
        {
            for (int j = i + 1; j < n; j++)
            {
                if (generator[i, j] != Complex.Zero)
                {
                    links.Add(new Link(i, j, generator[i, j]));
                }
            }
        }

        return new PhaseForm(initial, [.. Enumerable.Range(0, n).Select(i => generator[i, i])], [.. links], exit);
    }
}
