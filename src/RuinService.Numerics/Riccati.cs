namespace RuinService.Numerics;

/// <summary>The minimal solution X of X·B·X + X·T − P·X + A = 0, by alternating-directional doubling (Wang, Wang and Li).</summary>
/// <remarks>
/// Each step squares the error at O(n³ + m³), where the plain fixed point needs thousands of steps near a double root.
/// The only system solved is m × m.
/// </remarks>
internal static class Riccati
{
    private const int MostSteps = 64;

    /// <param name="p">P, m × m.</param>
    /// <param name="a">A, m × n.</param>
    /// <param name="b">B, n × m.</param>
    /// <param name="resolvent">(α·I − T)⁻¹, n × n. It is overwritten.</param>
    /// <param name="alpha">α, no less than the diagonal of P.</param>
    /// <param name="beta">β, no less than the diagonal of −T.</param>
    /// <param name="cancellation">Checked at each step.</param>
    public static (Matrix Solution, int Steps) Solve(Matrix p, Matrix a, Matrix b, Matrix resolvent, double alpha, double beta, CancellationToken cancellation)
    {
        int m = p.Rows, n = resolvent.Rows;
        double sum = alpha + beta;
        Matrix aResolved = a * resolvent, bResolved = resolvent * b;
        Matrix f = new Lu(p.Clone().AddToDiagonal(beta).AddProduct(aResolved, b, -1)).Inverse().Scale(sum);
        Matrix x = f * aResolved, y = bResolved * f;
        Matrix e = resolvent.Scale(sum).AddProduct(bResolved, x).AddToDiagonal(-1);
        f.AddToDiagonal(-1);

        Matrix spare = new(n, n), xe = new(m, n), change = new(m, n), ey = new(n, m), square = new(m, m), gf = new(m, m);
        for (int step = 1; step <= MostSteps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            Matrix g = new Lu(square.Clear().AddProduct(x, y, -1).AddToDiagonal(1)).Inverse();
            Matrix gxe = aResolved.Clear().AddProduct(g, xe.Clear().AddProduct(x, e));
            x.Add(change.Clear().AddProduct(f, gxe));

            // The next change is about the square of this one.
            double size = RelativeSize(change, x);
            if (size <= 1e-9 && (size * e.Norm() * f.Norm() <= Scalars.Epsilon || size <= Scalars.Epsilon))
            {
                return (x, step);
            }

            ey.Clear().AddProduct(e, y);
            y.AddProduct(ey, gf.Clear().AddProduct(g, f));
            (e, spare) = (spare.Clear().AddProduct(e, e).AddProduct(ey, gxe), e);
            f *= gf;

            // One of the two may grow while the other shrinks; only their product matters.
            double balance = Math.Sqrt(f.Norm() / e.Norm());
            if (double.IsNormal(balance) && Math.Abs(Math.ILogB(balance)) > 30)
            {
                e.Scale(Scalars.PowerOfTwoBelow(balance));
                f.Scale(1 / Scalars.PowerOfTwoBelow(balance));
            }
        }

        throw new NumericalException("The Riccati equation did not converge.");
    }

    // Entry by entry, since a small entry may belong to the slowest rate and so rule the far tail.
    private static double RelativeSize(Matrix change, Matrix whole)
    {
        Span<double> changes = change.Cells, cells = whole.Cells;
        double worst = 0;
        for (int i = 0; i < cells.Length; i++)
        {
            if (!(Math.Abs(changes[i]) <= worst * (Math.Abs(cells[i]) + 1e-40)))
            {
                worst = Math.Abs(changes[i]) / (Math.Abs(cells[i]) + 1e-40);
                if (!(worst <= 1e-9))
                {
                    break;
                }
            }
        }

        return worst;
    }
}
