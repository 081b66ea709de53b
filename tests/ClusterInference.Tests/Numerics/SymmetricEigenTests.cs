using ClusterInference.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Numerics;

public sealed class SymmetricEigenTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(37)]
    public void Known_eigenvalues_are_found_at_any_scale_and_multiplicity(int size) =>
        Expect.ForSeeds(seed =>
        {
            var random = new Random(seed);
            double scale = Math.Pow(10, random.Next(-200, 200));
            double[] values =
            [
                .. Enumerable.Range(0, size).Select(_ => random.GetItems([0, 0, 1, -1, 1e-9, random.NextDouble()], 1)[0]).Order(),
            ];
            Matrix<double> turn = random.Next(4) == 0
                    ? CreateMatrix.DenseIdentity<double>(size)
                    : CreateMatrix.Random<double>(size, size, seed).QR().Q,
                matrix = turn * CreateMatrix.DenseOfDiagonalArray(values) * turn.Transpose();

            Spectrum found = Spectrum.Of((scale / 2 * (matrix + matrix.Transpose())).ToRowArrays());
            Matrix<double> vectors = CreateMatrix.DenseOfColumnArrays(found.Directions);
            found.Values.Select(value => value / scale).ShouldBeNear(values, 1e-13);
            (vectors.TransposeThisAndMultiply(vectors) - CreateMatrix.DenseIdentity<double>(size))
                .FrobeniusNorm()
                .Should()
                .BeLessThan(1e-13);
            (matrix * vectors - vectors * CreateMatrix.DenseOfDiagonalArray(values)).FrobeniusNorm().Should().BeLessThan(1e-13);
        });
}
