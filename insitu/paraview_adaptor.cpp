/* Runs Catalyst scripts in the ParaView that the build found, through its C++ in situ interface. VTK's arrays wrap the
 * solver's own buffers, which are filled only on the steps where a pipeline pulls data. */
#include "catalyst/adaptor.h"

#include <vtkCallbackCommand.h>
#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkFieldData.h>
#include <vtkInSituInitializationHelper.h>
#include <vtkInSituPipelinePython.h>
#include <vtkInformation.h>
#include <vtkLogger.h>
#include <vtkMultiProcessController.h>
#include <vtkObjectFactory.h>
#include <vtkPVTrivialProducer.h>
#include <vtkPoints.h>
#include <vtkSMParaViewPipelineController.h>
#include <vtkSMPluginManager.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxyManager.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>
#include <vtkTypeInt32Array.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>
#include <vtkVersion.h>

#include <cstdio>
#include <cstring>
#include <string>

namespace
{
using Helper = vtkInSituInitializationHelper;

const fr_adaptor_setup *host;
const fr_adaptor_data *offered;
vtkUnstructuredGrid *grid;
bool fetched, watching_properties;

/* A pipeline that went on without one rank would wait for it for ever. */
bool on_all_ranks(bool succeeded)
{
    const int own = succeeded;
    int least = own;
    if (host->ranks > 1)
        vtkMultiProcessController::GetGlobalController()->AllReduce(&own, &least, 1, vtkCommunicator::MIN_OP);
    return least;
}

/* Later releases of ParaView complain of a failed pipeline on every step, so it is kept from them. */
class Pipeline : public vtkInSituPipelinePython
{
  public:
    static Pipeline *New();
    vtkTypeMacro(Pipeline, vtkInSituPipelinePython);

    bool Initialize() override
    {
        sound = on_all_ranks(Superclass::Initialize());
        return true;
    }

    bool Execute(int step, double time) override
    {
        if (!is_guard)
            sound = sound && on_all_ranks(Superclass::Execute(step, time));
        return true;
    }

    bool Finalize() override
    {
        return !sound || Superclass::Finalize();
    }

    bool is_guard = false; /* whose work is done once it is imported */

  private:
    bool sound = false;
};
vtkStandardNewMacro(Pipeline);

template <typename Array, typename Value> vtkSmartPointer<Array> wrap(Value *values, vtkIdType tuples, int components)
{
    auto array = vtkSmartPointer<Array>::New();
    array->SetNumberOfComponents(components);
    array->SetArray(values, tuples * components, 1);
    return array;
}

void add_arrays(vtkFieldData *to, const fr_adaptor_array *arrays, int count, vtkIdType tuples)
{
    for (int i = 0; i < count; i++) {
        const auto array = wrap<vtkDoubleArray>(arrays[i].values, tuples, arrays[i].components);
        array->SetName(arrays[i].name);
        to->AddArray(array);
    }
}

void on_pull(vtkObject *, unsigned long, void *, void *)
{
    if (fetched)
        return;
    fetched = true;
    offered->fetch(offered->context);
    /* Otherwise VTK keeps the ranges that it found last time. */
    for (vtkFieldData *data : {static_cast<vtkFieldData *>(grid->GetCellData()), grid->GetFieldData()})
        for (int i = 0; i < data->GetNumberOfArrays(); i++)
            data->GetAbstractArray(i)->Modified();
}

void add_producer()
{
    vtkSMProxy *proxy =
        vtkSMProxyManager::GetProxyManager()->GetActiveSessionProxyManager()->NewProxy("sources", "PVTrivialProducer");
    vtkNew<vtkSMParaViewPipelineController> controller;
    controller->InitializeProxy(proxy);
    proxy->UpdateVTKObjects();
    vtkNew<vtkCallbackCommand> pull;
    pull->SetCallback(on_pull);
    vtkPVTrivialProducer::SafeDownCast(proxy->GetClientSideObject())->AddObserver(vtkCommand::StartEvent, pull);
    Helper::SetProducer(FR_CHANNEL, vtkSMSourceProxy::SafeDownCast(proxy));
    proxy->Delete();
}

void on_log(void *, const vtkLogger::Message &message)
{
    /* Debian's build logs the first on every step, though Conduit is not used. The others mean a Live client left. */
    for (const char *noise : {"IOCatalystConduit", "vtkSocketCommunicator", "vtkSocketController"})
        if (std::strstr(message.message, noise))
            return;
    host->warn(host->context, (std::string("ParaView: ") + message.message).c_str());
}

int vtk_release()
{
    return 100 * vtkVersion::GetVTKMajorVersion() + vtkVersion::GetVTKMinorVersion();
}

fr_status start(const fr_adaptor_setup *setup, fr_error *err)
{
    host = setup;
    Helper::Initialize(setup->ranks > 1 ? setup->communicator : 0);
    if (vtkMultiProcessController::GetGlobalController()->GetNumberOfProcesses() != setup->ranks) {
        Helper::Finalize();
        std::snprintf(err->message, sizeof err->message, "%s", FR_PARAVIEW_LACKS_MPI);
        return FR_ERR_INPUT;
    }

    vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
    vtkLogger::AddCallback("fluxrope", on_log, nullptr, vtkLogger::VERBOSITY_WARNING);
    vtkSMProxyManager::GetProxyManager()->GetPluginManager()->LoadLocalPlugin(setup->steering_file);
    add_producer();

    for (int i = 0; i < setup->script_count; i++) {
        vtkNew<Pipeline> pipeline;
        pipeline->SetFileName(setup->scripts[i]);
        pipeline->is_guard = i == 0;
        Helper::AddPipeline(pipeline);
    }
    return FR_OK;
}

fr_status describe(const fr_adaptor_data *data, fr_error *)
{
    offered = data;
    vtkNew<vtkPoints> points;
    points->SetData(wrap<vtkDoubleArray>(data->nodes, data->node_count, 3));
    vtkNew<vtkCellArray> cells;
    cells->SetData(wrap<vtkTypeInt32Array>(data->cell_start, data->cell_count + 1, 1),
                   wrap<vtkTypeInt32Array>(data->cell_nodes, data->cell_start[data->cell_count], 1));

    vtkNew<vtkUnstructuredGrid> fresh;
    fresh->SetPoints(points);
    fresh->SetCells(wrap<vtkUnsignedCharArray>(data->shapes, data->cell_count, 1), cells);
    add_arrays(fresh->GetCellData(), data->fields, data->field_count, data->cell_count);
    if (data->ghosts) {
        const auto ghosts = wrap<vtkUnsignedCharArray>(data->ghosts, data->cell_count, 1);
        ghosts->SetName(FR_GHOST_ARRAY);
        fresh->GetCellData()->AddArray(ghosts);
    }
    add_arrays(fresh->GetFieldData(), data->numbers, data->number_count, 1);

    vtkPVTrivialProducer::SafeDownCast(Helper::GetProducer(FR_CHANNEL)->GetClientSideObject())->SetOutput(fresh);
    grid = fresh; /* the producer keeps it */
    return FR_OK;
}

void read_properties(vtkObject *steering, unsigned long, void *, void *)
{
    for (int i = 0; i < host->property_count; i++)
        host->properties[i].value =
            vtkSMPropertyHelper(vtkSMProxy::SafeDownCast(steering), host->properties[i].name).GetAsDouble();
}

/* The guard has made the proxy by the end of the first step. */
void watch_properties()
{
    watching_properties = true;
    vtkSMProxy *steering = vtkSMProxyManager::GetProxyManager()->GetProxy("sources", "steering");
    if (!steering)
        return;
    vtkNew<vtkCallbackCommand> change;
    change->SetCallback(read_properties);
    steering->AddObserver(vtkCommand::PropertyModifiedEvent, change);
    read_properties(steering, 0, nullptr, nullptr);
}

fr_status execute(long step, double time, fr_error *)
{
    fetched = false;
    grid->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), time);
    Helper::MarkProducerModified(FR_CHANNEL);
    Helper::ExecutePipelines(static_cast<int>(step), time);
    if (!watching_properties)
        watch_properties();
    return FR_OK;
}

void stop()
{
    fetched = true; /* the source may be gone */
    Helper::Finalize();
    vtkLogger::RemoveCallback("fluxrope");
}
} // namespace

const fr_adaptor fr_adaptor_v4 = {start, vtk_release, describe, execute, stop};
