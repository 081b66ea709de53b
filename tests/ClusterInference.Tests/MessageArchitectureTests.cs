using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;
using ClusterInference.Cli.Arguments;
using ClusterInference.Guards;
using ClusterInference.IO;
using ClusterInference.Reports;
using ClusterInference.Results;

namespace ClusterInference.Tests;

/// <summary>The tool never searches a message, so a setting in its plain text would reach the shell under its C# name.</summary>
public partial class ArchitectureTests
{
    private static readonly Assembly[] Libraries =
    [
        typeof(TestOptions).Assembly,
        typeof(DataFile).Assembly,
        typeof(ParquetFile).Assembly,
        typeof(Report).Assembly,
    ];

    private static readonly string FlaggedSetting = $@"\b({string.Join('|', SettingFlags.All.Keys)})\b";

    [Fact]
    public void No_sentence_names_a_setting_with_a_flag_in_plain_text()
    {
        string[] usages = ["data.WithPanel(unit, time)", "call WithTime on them", "Likelihood at Automatic"],
            headings = ["Model: ", ". Variance: "];

        // The compiler's own strings, with which a record prints its members.
        const string Printed = @"^(, )?\w+ = $";
        Libraries
            .SelectMany(Literals)
            .Where(text => !Regex.IsMatch(text, Printed))
            .Where(text => text.Contains(' ', StringComparison.Ordinal) && Regex.IsMatch(text, FlaggedSetting))
            .Should()
            .BeEquivalentTo([.. usages, .. headings], "a message mentions a setting as {Setting.Of(nameof(X))}");
    }

    [Fact]
    public void The_name_of_a_setting_with_a_flag_is_taken_only_to_mention_it()
    {
        // A kernel's variance is not the one that a flag sets, and a chosen test takes its title from the preset.
        string[] others = ["ClusterInference/Dependence/DampedCosine.cs", "ClusterInference/Calibration/ChosenTest.cs"];
        string bare = $@"(?<!Setting(\.Of|\.On)?\(| new\(|Usage = .*)nameof\((\w+\.)?{FlaggedSetting}\)";
        Files(Source).Where(file => Regex.IsMatch(file.Code, bare)).Select(file => file.Path).Should().BeEquivalentTo(others);
    }

    [Fact]
    public void No_typed_part_is_put_into_an_ordinary_interpolated_string()
    {
        Libraries.Append(typeof(SettingFlags).Assembly).SelectMany(Flatteners).Should().BeEmpty("only Wording.Of keeps the parts");
        Flatteners(typeof(ArchitectureTests).Assembly).Should().Contain($"{nameof(ArchitectureTests)}.{nameof(Flattened)}");
    }

    /// <summary>The mistake that the test above looks for.</summary>
    internal static string Flattened(Setting setting) => $"Set {setting}.";

    /// <summary>Every string in the compiled code. An interpolated one appears as its format, or as the pieces between its holes.</summary>
    private static List<string> Literals(Assembly assembly)
    {
        using var file = new PEReader(File.OpenRead(assembly.Location));
        MetadataReader metadata = file.GetMetadataReader();
        List<string> literals = [];
        for (UserStringHandle at = MetadataTokens.UserStringHandle(1); !at.IsNil; at = metadata.GetNextHandle(at))
            literals.Add(metadata.GetUserString(at));
        return literals;
    }

    /// <summary>The methods that call AppendFormatted on something with parts, as the compiler does for each hole of a string.</summary>
    private static string[] Flatteners(Assembly assembly)
    {
        const byte Call = 0x28;
        using var file = new PEReader(File.OpenRead(assembly.Location));
        MetadataReader metadata = file.GetMetadataReader();
        byte[][] calls =
        [
            .. from row in Enumerable.Range(1, metadata.GetTableRowCount(TableIndex.MethodSpec))
            let handle = MetadataTokens.MethodSpecificationHandle(row)
            where AppendsParts(assembly, metadata, metadata.GetMethodSpecification(handle))
            select BitConverter.GetBytes(MetadataTokens.GetToken(handle)).Prepend(Call).ToArray(),
        ];
        return
        [
            .. from method in metadata.MethodDefinitions.Select(metadata.GetMethodDefinition)
            where method.RelativeVirtualAddress != 0
            let body = file.GetMethodBody(method.RelativeVirtualAddress).GetILBytes()
            where calls.Any(call => body.AsSpan().IndexOf(call) >= 0)
            select $"{metadata.GetString(metadata.GetTypeDefinition(method.GetDeclaringType()).Name)}.{metadata.GetString(method.Name)}",
        ];
    }

    private static bool AppendsParts(Assembly assembly, MetadataReader metadata, MethodSpecification call)
    {
        if (call.Method.Kind != HandleKind.MemberReference)
            return false;
        if (metadata.GetString(metadata.GetMemberReference((MemberReferenceHandle)call.Method).Name) != "AppendFormatted")
            return false;

        // The signature is a header, the number of type arguments, and the one argument.
        BlobReader signature = metadata.GetBlobReader(call.Signature);
        signature.ReadSignatureHeader();
        signature.ReadCompressedInteger();
        if (signature.ReadSignatureTypeCode() != SignatureTypeCode.TypeHandle)
            return false;
        Type hole = assembly.ManifestModule.ResolveType(MetadataTokens.GetToken(signature.ReadTypeHandle()));
        return new[] { typeof(Mention), typeof(Wording), typeof(InferenceWarning) }.Any(hole.IsAssignableTo);
    }
}
