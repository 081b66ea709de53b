using ClusterInference.Cli.Arguments;
using ClusterInference.Cli.Commands;
using ClusterInference.Cli.Output;

namespace ClusterInference.Cli;

/// <summary>The whole tool behind its writers, so that it can run inside a test. It turns every outcome into an exit code.</summary>
internal static class Tool
{
    public const string Name = "cluster-inference";
    public const int Success = 0,
        Failure = 1,
        BadInput = 2,
        Cancelled = 130;

    public static IReadOnlyList<Verb> Verbs { get; } =
    [Learn.Verb, ScpcCommand.Verb, Regress.Verb, TableCommand.Verb, Test.Verb, InternalIvCommand.Verb, Diagnose.Verb];

    public static int Run(
        string[] arguments,
        Stream? input,
        TextWriter output,
        TextWriter error,
        bool showProgress,
        CancellationToken cancellationToken
    )
    {
        Verb? verb = null;
        try
        {
            var line = new CommandLine(arguments, Verbs);
            verb = line.Verb;
            if (line.WantsHelp)
                output.Write(line.Verb is null ? Help.Overview(Verbs) : Help.For(line.Verb));
            else if (line.WantsVersion)
                output.Write(typeof(Tool).Assembly.GetName().Version!.ToString(3) + "\n");
            else
                new Job(line.Check(), line.Verb!).Run(input, output, showProgress ? error : null, cancellationToken);
            output.Flush();
            return Success;
        }
        catch (OperationCanceledException)
        {
            error.Write($"{Name}: cancelled. No file was changed.\n");
            return Cancelled;
        }
        catch (InvalidInputException fault)
        {
            error.Write($"{Name}: {new Messages(verb).OneLine(fault.Wording)}\n");
            return BadInput;
        }
        catch (Exception fault) when (fault is OutOfMemoryException or IOException)
        {
            error.Write(
                $"{Name}: {(fault is IOException ? fault.Message : "There is not enough memory. Use fewer rows, clusters or draws.")}\n"
            );
            return Failure;
        }
        catch (Exception fault)
        {
            error.Write($"{Name}: this is a fault in the program, not in your input. Please report it with what follows.\n{fault}\n");
            return Failure;
        }
    }
}
